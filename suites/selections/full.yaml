description: Every case.
