description: The cases that the book demands, or that guard against a wrong answer.
level: required
