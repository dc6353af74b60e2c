"""One optimizer a file. Each is a generator that yields an Ask and is sent its trials."""
