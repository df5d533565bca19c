"""Areas, ports and the other names that ports go by."""

from discards.store.kind import Column, CrossCheck, Kind

AREAS = Kind(
    name="areas",
    view="areas",
    description="Management and survey areas. Areas nest through their parent.",
    columns=(
        Column("area", "code", "Area code.", required=True, defines=True),
        Column("name", "text", "Full name, which files may use in place of the code."),
        Column("parent", "code", "The area that contains this one.", dimension="area"),
        Column("level", "text", "What sort of area this is, such as regulatory or swhs."),
    ),
    slice=("area",),
    key=("area",),
    cross_checks=(
        CrossCheck(
            "area-inside-itself",
            "parent",
            """
            WITH RECURSIVE links AS (
                SELECT area, parent FROM incoming UNION SELECT area, parent FROM standing
            ), above AS (
                SELECT area, parent FROM links
                UNION
                SELECT above.area, links.parent FROM above JOIN links ON links.area = above.parent
            )
            SELECT * FROM incoming WHERE area IN (SELECT area FROM above WHERE area = parent)
            """,
            "area {area} would lie inside itself. Correct its parent.",
            only_if="parent IS NOT NULL",
        ),
    ),
)

PORTS = Kind(
    name="ports",
    view="ports",
    description="Sampled ports, and the area that each stands for.",
    columns=(
        Column("port", "code", "Port code.", required=True, defines=True),
        Column("area", "code", "The area whose fishing this port samples.", required=True),
        Column("name", "text", "Full name, which files may use in place of the code."),
    ),
    slice=("port",),
    key=("port",),
)

PORT_ALIASES = Kind(
    name="port-aliases",
    view="port_aliases",
    description="Other spellings of ports. A file that uses one is stored under the port's code.",
    columns=(
        Column("alias", "text", "The spelling met in files.", required=True),
        Column("port", "code", "The port it means.", required=True),
    ),
    slice=("alias",),
    key=("alias",),
)

KINDS = (AREAS, PORTS, PORT_ALIASES)
