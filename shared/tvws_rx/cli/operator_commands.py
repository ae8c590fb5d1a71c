"""`release` and `rollback`."""

from typing import Any

import click

from tvws_rx.cli.terminal import options

_stack_options = options(
    click.option("--stack", metavar="NAME", help="A deployed stack, reached with your usual AWS credentials."),
    click.option("--region", metavar="NAME", help="The stack's region, if it is not AWS_REGION or your profile's."),
    click.option("--profile", metavar="NAME", help="The AWS profile to use."),
    click.option("--port", type=click.IntRange(1, 65535), help="Or the port of a running `tvws-rx serve`."),
)


@click.command()
@_stack_options
def release(**where: Any) -> None:
    """Make a deployment's held snapshot live."""
    from tvws_rx.cli.operator_calls import send_command

    click.echo(send_command({"action": "release"}, **where))


@click.command()
@click.argument("snapshot", required=False)
@_stack_options
def rollback(snapshot: str | None, **where: Any) -> None:
    """Make an earlier SNAPSHOT live again.

    The default is the one before the live one.
    """
    from tvws_rx.cli.operator_calls import send_command

    click.echo(send_command({"action": "rollback", "snapshot": snapshot}, **where))


COMMANDS = [release, rollback]
