"""One folder a subject. Each view draws the document and reports clicks, and none imports another."""
