"""What `at --file` asks of each tower."""

from tvws_rx.cli.list_answering import UNKNOWN, Answer, ListQuestion
from tvws_rx.lookups import points
from tvws_rx.lookups.wording import in_brief
from tvws_rx.rules.receive.restrictions import Restrictions
from tvws_rx.user_files.columns.measures import Device
from tvws_rx.user_files.columns.power import Power
from tvws_rx.user_files.columns.uncertainty import Uncertainty
from tvws_rx.user_files.earlier_answers import RESTRICTION_COLUMNS
from tvws_rx.user_files.tower_lists import Tower


def restrictions_question(index: Restrictions, eirp_w: float, uncertainty_m: float) -> ListQuestion:
    """The power and uncertainty are for rows that give none."""

    def answer(tower: Tower) -> Answer:
        assert tower.eirp_w is not None  # Both have defaults.
        assert tower.uncertainty_m is not None
        points.check_device(tower.eirp_w, tower.uncertainty_m)
        result = points.result_at(index, tower.point.latitude, tower.point.longitude, tower.eirp_w, tower.uncertainty_m)
        channels = " ".join(str(each.channel) for each in result.channels)
        cells = (UNKNOWN, "") if result.warning and not channels else (channels, in_brief(result))
        return Answer(cells, (tower.eirp_w,), result, result.warning)

    defaults = Device(eirp_w=eirp_w, uncertainty_m=uncertainty_m)
    return ListQuestion((Power, Uncertainty), defaults, RESTRICTION_COLUMNS, ("eirp_w",), points.NOTE, answer)
