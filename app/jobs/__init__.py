"""One mechanism for all long work: a job is stored, queued, and worked out in a child process."""
