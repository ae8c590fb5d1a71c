import pytest

from tools.lms_rewrite import lms_tables


@pytest.fixture
def tables(dump):
    dump.translator("K20AA", cdbs_source="KAAA-TV")
    return lms_tables(dump.rows["facility"], dump.rows["tv_eng_data"])
