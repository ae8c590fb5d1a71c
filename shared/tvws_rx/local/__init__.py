"""The whole stack on one machine: the real template and handlers, with moto standing in for AWS."""
