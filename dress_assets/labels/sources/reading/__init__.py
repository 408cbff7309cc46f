"""What the layouts of leaflets share: parsing within limits, outlines, and telling what a table or sentence lists."""
