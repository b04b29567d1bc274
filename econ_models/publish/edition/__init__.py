"""The Persian edition, which is made from the finished English pages."""
