"""The tvws-rx command. Each command imports what it needs when it runs, which keeps the others quick to start."""

import gc
import os
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import click

from tvws_rx.cli.summary import summary_lines
from tvws_rx.errors import TvwsError
from tvws_rx.manifest import Manifest
from tvws_rx.model import Database
from tvws_rx.settings import SAME_SOURCE, SAMPLE, Settings, make_settings, parse_columns, parse_waivers
from tvws_rx.versions import RELEASE

_Command = Callable[..., None]
_EXTRA_PACKAGES = {
    "boto3",
    "botocore",
    "aws_lambda_powertools",
    "pydantic",
    "moto",
    "flask",
    "flask_cors",
    "werkzeug",
    "yaml",
    "xstatic",
}


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except TvwsError as error:
            raise click.ClickException(str(error)) from error
        except ModuleNotFoundError as error:
            if (error.name or "").partition(".")[0] not in _EXTRA_PACKAGES:
                raise
            command = ctx.invoked_subcommand
            extra = "local" if command == "serve" else "aws"
            advice = f"pip install '.[{extra}]' in a checkout, or pip install 'tvws-rx[{extra}] @ <wheel or git URL>'"
            raise click.ClickException(f"tvws-rx {command} needs the '{extra}' extra. Run {advice}.") from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(RELEASE, prog_name="tvws-rx")
def main() -> None:
    """Which channels and sites TV translators receive on, from the FCC's database dumps.

    A SOURCE is a folder of .zip or .dat tables, one zip of them, a base URL, `fcc` for the FCC's live files, or
    `sample` for a small invented dump.
    """


def _options(*options: Callable[[_Command], _Command]) -> Callable[[_Command], _Command]:
    def decorate(command: _Command) -> _Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


_dump_options = _options(
    click.option(
        "--stations",
        type=click.Choice(["cdbs", "lms"], case_sensitive=False),
        help="The station database. It is detected for local files; downloads default to cdbs.",
    ),
    click.option(
        "--updates",
        default=SAME_SOURCE,
        metavar="SOURCE|none",
        help="Take the ws_* tables from another source, or knowingly run without them.",
    ),
    click.option("--waivers", multiple=True, metavar="ID,...", help="Stations whose sites are never too_far."),
    click.option(
        "--protect-moved-sources",
        is_flag=True,
        help="Also protect the current channel of a source that has moved since the update was filed.",
    ),
    click.option("--columns", multiple=True, metavar="TABLE=NAME,...", help="A ws_* table's columns, in order."),
)
_stack_options = _options(
    click.option("--stack", metavar="NAME", help="A deployed stack, reached with your usual AWS credentials."),
    click.option("--port", type=click.IntRange(1, 65535), help="Or the port of a running `tvws-rx serve`."),
)


def _settings(
    updates: str, waivers: tuple[str, ...], protect_moved_sources: bool, columns: tuple[str, ...]
) -> Settings:
    return make_settings(
        parse_waivers(",".join(waivers)), protect_moved_sources, parse_columns(";".join(columns)), updates
    )


def _show_step(step: str) -> None:
    click.secho(step, err=True, dim=True)


def _show_problem(problem: str) -> None:
    click.secho(problem, err=True, fg="red")


def _say_if_invented(*sources: str) -> None:
    if SAMPLE in sources:
        click.echo("Every station in the sample is invented.")


def _show_summary(manifest: Manifest) -> None:
    click.echo("\n".join(summary_lines(manifest)))
    for warning in manifest.warnings:
        click.secho(f"Warning: {warning}", fg="yellow")


@main.command()
@click.argument("source")
@click.option(
    "--out", type=click.Path(path_type=Path), default="out", metavar="DIR", show_default=True, help="Where to write."
)
@_dump_options
def resolve(source: str, out: Path, stations: Database | None, updates: str, **rule_options: Any) -> None:
    """Write the artifacts for SOURCE and print a summary. Needs no AWS."""
    # The records hold no cycles and nothing here is linear algebra, so collecting and BLAS threads only cost time.
    gc.disable()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from tvws_rx.download.providers import open_dump
    from tvws_rx.exports.folder import write_folder
    from tvws_rx.pipeline.artifacts import make_artifacts
    from tvws_rx.pipeline.resolution import resolve_dump

    try:
        settings, now = _settings(updates, **rule_options), datetime.now(UTC).replace(microsecond=0)
        with open_dump(source, stations, updates, now.date(), _show_step) as dump:
            resolution = resolve_dump(dump, settings, now.date(), _show_step)
        _show_step("Drawing zones and writing the artifacts")
        manifest, artifacts = make_artifacts(resolution, now)
        write_folder(out, artifacts)
    finally:
        gc.freeze()
        gc.enable()
    _say_if_invented(source)
    _show_summary(manifest)
    click.echo(f"Wrote {', '.join(artifacts)} to {out}")


@main.command()
@click.argument("sources", nargs=-1, metavar="[SOURCE]...")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes any free port.")
@click.option("--endpoint-url", metavar="URL", help="Your own DynamoDB, such as DynamoDB Local, in place of moto's.")
@_dump_options
def serve(
    sources: tuple[str, ...],
    port: int,
    endpoint_url: str | None,
    stations: Database | None,
    updates: str,
    **rule_options: Any,
) -> None:
    """Run the whole stack on this machine, ingesting each SOURCE in turn (default: sample)."""
    from tvws_rx.local.serving import Console, serve_sources

    console = Console(_show_step, _show_problem, _show_summary, click.echo)
    settings = _settings(updates, **rule_options)
    sources = sources or (SAMPLE,)
    _say_if_invented(*sources)
    serve_sources(sources, stations, updates, settings, port, endpoint_url, console)


@main.command()
@_stack_options
def release(stack: str | None, port: int | None) -> None:
    """Make the held snapshot live."""
    from tvws_rx.cli.operator_calls import send_command

    click.echo(send_command({"action": "release"}, stack, port))


@main.command()
@click.argument("snapshot", required=False)
@_stack_options
def rollback(snapshot: str | None, stack: str | None, port: int | None) -> None:
    """Make an earlier SNAPSHOT live again (default: the one before the live one)."""
    from tvws_rx.cli.operator_calls import send_command

    click.echo(send_command({"action": "rollback", "snapshot": snapshot}, stack, port))
