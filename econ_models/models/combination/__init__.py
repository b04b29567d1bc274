"""The median of ETS, seasonal ARIMA, Theta and two simple rules."""
