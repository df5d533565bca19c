"""The rates of the Chinook Technical Committee (1997), and the steps that derive them."""
