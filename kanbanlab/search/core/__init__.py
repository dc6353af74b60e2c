"""What every method shares: the problem, its trials, the driver, and the statistics of comparing noisy designs."""
