"""Give building attenuation and cross-polar coupling from a table of CW levels."""

import argparse

from ..campaign.level_tables import Survey, survey_of_table
from ..report.labels import formatted
from .arguments import add_distance_unit, add_json
from .printing import print_columns, print_result, print_table

_COLUMNS = {
    "location": "Location",
    "place": "Place",
    "median_db": "Median",
    "attenuation_to_average_db": "Below average",
    "attenuation_to_incident_db": "Below incident",
    "cross_coupling_db": "Coupling",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "table",
        metavar="TABLE",
        help="a table with the columns location, place and level, and perhaps building, distance, "
        "scan and side",
    )
    add_distance_unit(parser)
    add_json(parser)


def _print_survey(result: Survey) -> None:
    print_columns(result.columns)
    for building in result.buildings:
        average = formatted("db", building.outside_average_db)
        fronts = [each.location for each in building.locations if each.faces_transmitter]
        facing = f", facing side {' and '.join(fronts)}" if fronts else ""
        print_table([(building.building or "Building", f"outside average {average}{facing}")])
        rows = [
            [formatted(key, getattr(each, key)) for key in _COLUMNS] for each in building.locations
        ]
        print_table([list(_COLUMNS.values()), *rows], left_columns=2)
        print()


def run(arguments: argparse.Namespace) -> None:
    print_result(survey_of_table(arguments.table, arguments.unit), arguments.json, _print_survey)
