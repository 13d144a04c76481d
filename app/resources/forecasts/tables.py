"""The table of forecasts."""

from app.resources.forecasts.schemas import ExplainedForecast
from app.resources.saved_inputs import SavedInput
from app.storage.documents import ModelT


class ForecastRecord(SavedInput):
    __tablename__ = "forecasts"
    noun = "forecast"

    @classmethod
    def load(cls, model: type[ModelT], record_id: str, pointer: str) -> ModelT:
        """The parts of the document that `model` has: a `Forecast` leaves out the explanation of a fit."""
        stored = super().load(ExplainedForecast, record_id, pointer)
        return model.model_validate({name: value for name, value in stored if name in model.model_fields})
