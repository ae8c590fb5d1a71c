"""The steps from a dump to a published snapshot. A laptop and the Lambda functions run the same ones."""
