"""A stored snapshot's contours and tiles, and the shapes that the map draws from them."""

from collections.abc import Iterator
from functools import partial

from tvws_rx.download.terrain_tiles import MissingTileError, cached_name, decoded_tile
from tvws_rx.geo.contour import Contour
from tvws_rx.geo.keyhole import Keyhole
from tvws_rx.geo.outlines import outlines
from tvws_rx.lookups.channel_answers import Question
from tvws_rx.lookups.channels import ChannelFinder
from tvws_rx.lookups.device_heights import TileSource
from tvws_rx.propagation.terrain import Tile
from tvws_rx.rules.channels.incumbents import RADIUS_STEP_KM, Incumbents
from tvws_rx.rules.channels.keyholes import CIRCLES_KM
from tvws_rx.rules.channels.powers import Verdict
from tvws_rx.rules.channels.separation import Separation
from tvws_rx.rules.receive.separations import margin_km
from tvws_rx.store.connection import Store
from tvws_rx.store.terrain_cache import read_tile

# With a large uncertainty there may be hundreds, and the nearest say enough.
_MOST_OUTLINES = 12


def channel_finder(store: Store, location: str) -> ChannelFinder:
    manifest = store.snapshots.manifest(location)

    def tiles_of(incumbents: Incumbents) -> TileSource:
        """The API reaches no tile server: it has only the tiles that resolve kept."""
        kept = set(incumbents.tiles)

        def tile(name: str) -> Tile:
            if name not in kept:
                raise MissingTileError
            return decoded_tile(read_tile(store.objects, cached_name(manifest.terrain_place or "", name)))

        return tile

    return ChannelFinder(manifest, partial(store.snapshots.file, location), store.snapshots.zones(location), tiles_of)


def limit_outlines(verdict: Verdict, finder: ChannelFinder, question: Question) -> Iterator[dict[str, object]]:
    for each in sorted(verdict.separations, key=lambda each: each.distance_km)[:_MOST_OUTLINES]:
        who = each.protected
        if rings := _rings(each, verdict.next_level, finder, margin_km(question.uncertainty_m)):
            yield {"name": who.name, "is_contour": who.contour_row is not None, "place": who.place, "rings": rings}


def _rings(separation: Separation, level: int, finder: ChannelFinder, margin_km: float) -> list[object]:
    """Of latitudes and longitudes."""
    who = separation.protected
    if who.place is None:
        return [[(each.latitude, each.longitude) for each in who.corners]] if who.corners else []
    if who.contour_row is not None:
        radii_km = RADIUS_STEP_KM * finder.clauses.radii[who.contour_row].astype(float)
        return [Contour.computed(who.place, radii_km).vertices.round(4).tolist()]
    if who.azimuth_and_arc_km:
        shape = Keyhole(who.place, CIRCLES_KM[separation.relation][level], *who.azimuth_and_arc_km)
    else:
        shape = Keyhole(who.place, separation.required_km[level] + margin_km, 0, 0)
    return [ring[:, ::-1].tolist() for ring in outlines([shape])[0]]
