"""Error rates below the reach of simulation, and the patterns of errors behind them."""
