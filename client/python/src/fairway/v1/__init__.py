"""The messages of the API, as scripts/python-api generates them."""
