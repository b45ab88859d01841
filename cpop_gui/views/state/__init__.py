"""What the views share: the document's signals, the selection, the filters and the zoom."""
