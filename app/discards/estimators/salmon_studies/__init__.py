"""The steps of study-rates, in the order that the Chinook Technical Committee (1997) took them."""
