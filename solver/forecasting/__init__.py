"""From a history of calls to a forecast and its uncertainty. `fitting` joins the components."""
