"""The folds that word proof trees. They decide what to say; ``document`` decides how it looks."""
