"""Call-centre scheduling under uncertain demand."""
