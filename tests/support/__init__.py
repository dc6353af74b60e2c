"""What several tests share. Each other folder tests the package of its name, but for `releases` and `whole`."""
