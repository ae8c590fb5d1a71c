"""The steps from a source to a published snapshot. A laptop and the Lambda functions run the same ones."""
