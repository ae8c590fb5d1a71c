"""The lists' names, and what a run lacks without each."""

STATIONS = "fcc_tv_station"
RECEIVE_SITES = "tv_receive_site"
HEADENDS = "mvpd_receive_site"
LINKS = "permanent_bas_link"
BASE_STATIONS = "mobile_radio_base_station"

CONTENTS = {
    STATIONS: "Canadian and Mexican TV stations",
    RECEIVE_SITES: "translator receive sites that only the certified database lists",
    HEADENDS: "cable headends",
    LINKS: "permanent broadcast auxiliary links",
    BASE_STATIONS: "land mobile stations outside the 13 cities",
}
ALL = tuple(CONTENTS)
