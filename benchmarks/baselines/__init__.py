"""The plain ways of doing the same job, which the topics are measured against."""
