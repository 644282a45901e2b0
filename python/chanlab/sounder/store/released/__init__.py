"""The estimators of the releases up to 1708f3b, frozen so that their soundings replay alike."""
