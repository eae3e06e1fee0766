"""The estimators as the product offers them."""
