# fish reads this at the first Tab after `chanlab`.
chanlab completion fish | source
