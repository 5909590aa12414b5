"""Tag lists: the tags of a plant file as a spreadsheet, in both directions."""
