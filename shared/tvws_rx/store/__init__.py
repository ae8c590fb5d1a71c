"""What is kept in DynamoDB and S3. docs/architecture.md gives the keys."""
