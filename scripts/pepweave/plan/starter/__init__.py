"""`pepweave init`: a first config and sample sheet, written from an export."""
