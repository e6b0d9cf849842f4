"""Pull-downs: what each bait brings down beyond its controls. docs/pulldowns.md describes them."""
