# bash-completion reads this at the first Tab after `chanlab`.
eval "$(chanlab completion bash)"
