"""From a history of calls to a day's forecast and its uncertainty. `forecasting` joins the parts."""
