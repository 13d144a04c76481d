"""The table of forecasts."""

from app.saved_inputs import SavedInput


class ForecastRecord(SavedInput):
    __tablename__ = "forecasts"
    noun = "forecast"
