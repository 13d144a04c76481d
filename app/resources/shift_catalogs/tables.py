"""The table of shift catalogs."""

from app.resources.saved_inputs import SavedInput


class ShiftCatalogRecord(SavedInput):
    __tablename__ = "shift_catalogs"
    noun = "shift catalog"
