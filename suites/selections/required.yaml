description: The cases that the book clearly requires, or that catch a wrong answer.
level: required
