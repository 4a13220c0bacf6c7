"""The one table of what people call things, in English, Spanish, Portuguese, French and Russian.

Each entry is a regular expression for a name in lower case, without its accents, spaces,
punctuation or unit. `_names.key` writes a name so, which also turns the letter й into и.
"""
# ruff: noqa: RUF001

from typing import NamedTuple


class Role(NamedTuple):
    sure: str  # Names that leave no doubt.
    weak: str = ""  # These serve only if there is none of those.
    # The last resort for a column that is needed: one word of a longer name, or for an angle, all.
    word: str = ""


_GRID = (
    r"(?:collar|collet|utm|mga|amg|nat|local|grid|mine|mid|centroid|cent(?:re|er)|loc(?:ation)?|"
    r"coo(?:rd(?:inates?|s|enadas?|onnees?)?)?|координата|устья|world|orig|pt|best|\d)*"
)
_HOLE = (
    r"(?:drill|bore|blast)?hole|bh|d?dh|well|collar|sondaje|sondeo|taladro|pozo|barreno|furo|"
    r"sondagem|sondage|forage|trou|скв(?:ажин[аы])?|выработк[аи]"
)
_NUMBER = r"id|n|no|num|number|name|numero|nombre|nome?|codigo|cod|номер|имя"
_EAST = r"east(?:ings?)?|l?este|estant|восток"
_NORTH = r"north(?:ings?)?|norte|nord(?:ant)?|север"
_UP = r"m?rl|elev(?:ation|acion|acao)?|altitude?|cota|(?:абс(?:олютная)?|высотная)?отметка"
_DATUM = r"ahd|dtm|dem|lidar|m?a?m?sl|msnm"
_DEPTH = r"depth|prof(?:undidade?|ondeur)?|глубина"
_LENGTH = r"length|largo|comprimento|longueur|длина"
_AZIMUTH = r"az|azi|azm|azim|azimut[he]?|acimut|brg|bearing|азимут"
_DIP = r"dip|buzamiento|manteo|mergulho|pendage|plongee|(?:угол)?падени[ея]"
_INTERVAL = rf"(?:{_DEPTH}|samp(?:le)?|geol|интервал|m)?"
_UNIT = r"(?:m|ft|feet)?"  # Joined to the name, as in FromFt.
# What a hole's angle may be called after. That of a seam, a vein or a fault does not steer it.
_OF_A_HOLE = (
    rf"{_HOLE}|plan(?:ned)?|design|orig(?:inal)?|start|initial|actual|final|survey(?:ed)?|raw|"
    r"corr(?:ected)?|true|grid|utm|mga|amg|gda|nad|wgs|nat|local|mine|north|gyro|drill(?:ed|ing)?|"
    r"deg(?:rees)?|\d"
)
MAGNETIC = r"mag(?:netic[oa]?|netique)?|магн(?:итныи)?"

# Some programs measure these from the horizontal, and others from the vertical.
INCLINATION = (
    r"inc|incl|inclin(?:ation|acion|acao|aison)|angle|angulo|(?:угол)?наклона?|(?:зенитныи)?угол|"
    r"zenith?"
)
ROLES = {
    "hole": Role(
        rf"(?:{_HOLE})(?:{_NUMBER})?|(?:{_NUMBER})(?!collar|well|holes)(?:{_HOLE})",
        r"id|name|site(?:id)?|station|nombre|nome?",
    ),
    "x": Role(
        rf"{_GRID}(?:{_EAST}){_GRID}{_UNIT}|(?=..){_GRID}[xх]{_GRID}|utme",
        r"[xх]|e|xc|est",
        rf"{_EAST}|est|x",
    ),
    "y": Role(
        rf"{_GRID}(?:{_NORTH}){_GRID}{_UNIT}|(?=..){_GRID}[yу]{_GRID}|utmn",
        r"[yу]|n|yc",
        rf"{_NORTH}|y",
    ),
    "z": Role(
        rf"{_GRID}(?:{_UP}){_GRID}{_UNIT}|(?=..){_GRID}z{_GRID}",
        rf"z|zc|(?:{_UP}|z)(?:{_DATUM})|(?:{_DATUM})(?:{_UP})|masl|msnm|reducedlevel|cote|высота",
        rf"{_UP}|z|height|altura|hauteur",
    ),
    "total_depth": Role(
        rf"(?:max|total|final|hole|end|eoh)(?:hole)?(?:depth|length){_UNIT}|eoh|td|"
        rf"(?:{_DEPTH}|{_LENGTH})(?:max(?:ima|imale)?|totale?|finale?|скважины)",
        rf"(?:{_DEPTH}|{_LENGTH}){_UNIT}",
    ),
    "depth": Role(
        rf"at|md|(?:survey(?:ed)?|measured|downhole|at)?(?:{_DEPTH})(?:замера)?{_UNIT}",
        r"dist(?:ance|ancia)?|from|depthfrom|desde|de|от",
        _DEPTH,
    ),
    "azimuth": Role(
        rf"(?:collar|true|grid|utm|nat|local)?(?:{_AZIMUTH})(?:true|grid|utm|local)?",
        r"trend|heading|dir(?:ection|eccion|ecao)?|rumbo|rumo",
        rf"(?:{_OF_A_HOLE}|{MAGNETIC})*(?:{_AZIMUTH})(?:{_OF_A_HOLE}|{MAGNETIC})*",
    ),
    "dip": Role(
        rf"(?:collar)?(?:{_DIP})",
        rf"plunge|tilt|dipangle|{INCLINATION}",
        rf"(?:{_OF_A_HOLE})*(?:{_DIP}|plunge|{INCLINATION})(?:{_OF_A_HOLE})*",
    ),
    "depth_from": Role(
        rf"{_INTERVAL}(?:from|desde|от)(?:depth)?{_UNIT}",
        rf"top|start|(?:top|start)depth|{_INTERVAL}de|inicio|debut",
        r"from|desde|от",
    ),
    "depth_to": Role(
        rf"{_INTERVAL}(?:to|hasta|ate|до)(?:depth)?{_UNIT}",
        rf"bottom|base|end|(?:bottom|base|end)depth|(?:{_DEPTH})?a|fi[nm]",
        r"to|hasta|ate|до",
    ),
    "length": Role(r"length|interval|(?:samp(?:le)?|int)length", rf"len|{_LENGTH}"),
    "outline": Role(
        r"(?:outline|polygon|poly|block|stope|panel|string|shape)(?:id|no|name|number)?",
        r"name|id|zone|domain|poligono|polygone|bloque|bloco?|блок|контур",
    ),
}
# A name with one of these words says something about a coordinate or a depth, and is not one.
ABOUT = r"method|type|source|date|id|code|flag|accuracy|err(?:or)?|diff|zone"
METRIC_GRID = r"utm|mga|amg"
FILLERS = ("de", "del", "da", "do", "du", "d", "la", "of")

PRECIOUS = r"au|ag|pt|pd|gold|silver|oro|plata|ouro|prata|argent|золото|серебро"
METALS = (
    rf"{PRECIOUS}|cu|pb|zn|ni|co|fe|mo|mn|sn|li|copper|zinc|lead|nickel|cobre|cuivre|медь|"
    r"grade|assay|ley|teor|teneur|содержание"
)
DENSITY = (
    r"(?:bulk|dry|rock|relative|insitu)*dens(?:ity|idade?|ite)?|specificgravity|spgr|sg|d?bd|rd|"
    r"pesoespecifico|gravedadespecifica|massevolumique|плотность|(?:объемныи|удельныи)вес|"
    r"объемнаямасса"
)
THICKNESS = r"thk|thick|thickness|width|espesor|potencia|espessura|epaisseur|puissance|мощность"
DOMAIN = r".*(?:domain|dominio|домен).*|zon[ea]|зона"
LABEL = (
    r".*(?:id|no|num|number|name|code|type|comments?|remarks?|notes?|desc(?:ription)?)|samp(?:le)?|"
    r".*(?:lith|rock|domain|zone|facies|strat|alteration|batch|date|status|class|categ).*|"
    r"block|stope|outline|polygon|line|unit|vein|zona|зона|roca|roche|rocha|"
    r".*(?:muestra|amostra|echantillon|проб[аы]|litolog|литолог|порода|dominio|домен|codigo).*"
)
# Results that can be below zero, but in which -999 still stands for no result.
SIGNED_RESULT = r"estimate|lagrange|efficiency|slope|error|residual|standardi[sz]ed|n?scores?|loi"
SIGNED_PLACE = r"lat(?:itude)?|long?(?:itude)?|rake|bench|level|d[xyz]|[xyz](?:from|to)"

# The sheet that holds each table of drillholes.
SHEETS = {
    "collar": r"collar(?:es)?|header|collet|bocas?|cabecera|устья|коллар",
    "survey": r"surv(?:ey)?|desviacion(?:es)?|desvio|deviation|инклинометрия",
    "assay": r"assay|sample|ley(?:es)?|ensay[eo]|teor(?:es)?|analys[ei]|muestra|amostra|"
    r"опробование|пробы",
    "other": r"litho?(?:log[yi]e?)?|litologia|geol(?:og(?:y|ia|ie))?|rock|domain|"
    r"литология|геология",
}
CONTROL_SHEET = r"check|qa|qc|dup|standard|blank|umpire|repeat|control"

_SIDE = (
    r"(?:[lu]|low(?:er)?|upper|high|min(?:imum)?|max(?:imum)?|over|method|reporting|level|"
    r"(?:inf|sup)(?:erior|erieure)?|нижнии|верхнии)*"
)
# The labels of the rows that a laboratory puts above its results.
CERTIFICATE_ROWS = {
    "names": r"(?:analytes?|elements?|elementos?|элемент)(?:symbol|name|code)?",
    "units": r"(?:units?|unidad(?:es?)?|unites?|единицы?)(?:symbol|measure(?:ment)?|измерения)?|"
    r"uom|едизм",
    "methods": r"(?:analysis|analytical|assay|lab)?(?:methods?|scheme|package|metodos?|methodes?|"
    r"метод)(?:code|анализа)?",
    "lower_limits": rf"{_SIDE}(?:lim(?:it[es]?)?|det(?:ec(?:tion|cion|cao))?|предел|обнаружения)+"
    rf"{_SIDE}|[lmru]dl|l?lod|[lu]ld|lor|[lu]?loq|overrange",
}
# These label a limit on a certificate, but elsewhere may name a seam, a zone or a statistic.
LIMIT_IN_CONTEXT = r"upper|lower|min(?:imum)?|max(?:imum)?|[ul]l|dl|l[dsi]|[нв]по"
UPPER = r"upper|^u|high|max|over|sup|верх|^впо|^l\W*s"  # In the label of a limit.
CONTROL_SECTION = r"(?:checks|standards|blanks|duplicates|repeats|qc|qaqc|qualitycontrol)(?:data)?"
