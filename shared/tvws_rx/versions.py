"""The three versions, which change for different reasons."""

RELEASE = "1.0.0"

# Of everything stored: output folders, S3 objects and DynamoDB items. Raising it takes a migration.
FORMAT_VERSION = 1

# Raise it when the same files would give other answers: a deployment then resolves its dump again.
RULES_VERSION = 1
