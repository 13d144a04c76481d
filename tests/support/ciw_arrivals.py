import ciw


class PoissonIntervals(ciw.dists.PoissonIntervals):
    """For one simulation. Ciw would copy it, and Python 3.14 cannot copy the iterator that it holds."""

    def __deepcopy__(self, memo):
        return self
