"""What every package shares: errors, progress, files, outside tools, caches and workers."""
