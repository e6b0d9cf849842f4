"""The rows that vary most: the smallest whole analysis. A test copies this folder into `pepweave/analyses`."""
