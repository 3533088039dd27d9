"""The Wikidata classes and properties that matter here.

A dump is read once, so subclasses cannot be followed: these are the classes in common direct use.
"""

HUMAN = "Q5"
EARTH = "/Q2"
JULIAN = "/Q1985786"

WIKIMEDIA_PAGES = {
    "Q4167410",  # disambiguation page
    "Q22808320",  # human name disambiguation page
    "Q4167836",  # category
    "Q13406463",  # list article
    "Q11266439",  # template
    "Q17362920",  # duplicated page
}

GROUPS = {
    "Q43229",  # organization
    "Q4830453",  # business
    "Q783794",  # company
    "Q6881511",  # enterprise
    "Q891723",  # public company
    "Q163740",  # nonprofit organization
    "Q48204",  # voluntary association
    "Q157031",  # foundation
    "Q327333",  # government agency
    "Q7278",  # political party
    "Q2085381",  # publisher
    "Q1320047",  # book publisher
    "Q18127",  # record label
    "Q1762059",  # film production company
    "Q4387609",  # architectural firm
    "Q33506",  # museum
    "Q207694",  # art museum
    "Q17431399",  # national museum
    "Q1007870",  # art gallery
    "Q7075",  # library
    "Q22806",  # national library
    "Q166118",  # archive
    "Q3918",  # university
    "Q875538",  # public university
    "Q902104",  # private university
    "Q2385804",  # educational institution
    "Q383092",  # art academy
    "Q31855",  # research institute
    "Q955824",  # learned society
    "Q414147",  # academy of sciences
    "Q44613",  # monastery
    "Q160742",  # abbey
    "Q2061186",  # religious order
    "Q215380",  # musical group
    "Q42998",  # orchestra
    "Q1400264",  # artist collective
    "Q10648343",  # duo
    "Q16334295",  # group of humans
}

# With the GeoNames feature that each comes nearest to. The first that applies is taken.
FEATURES = {
    "Q6256": "A.PCLI",  # country
    "Q3624078": "A.PCLI",  # sovereign state
    "Q3024240": "A.PCLH",  # historical country
    "Q5107": "L.CONT",  # continent
    "Q515": "P.PPL",  # city
    "Q1549591": "P.PPL",  # big city
    "Q3957": "P.PPL",  # town
    "Q532": "P.PPL",  # village
    "Q486972": "P.PPL",  # human settlement
    "Q15661340": "P.PPLH",  # ancient city
    "Q10864048": "A.ADM1",  # first-level administrative division
    "Q1620908": "L.RGNH",  # historical region
    "Q23442": "T.ISL",  # island
}
# With coordinates, any of these makes a place: GeoNames id, TGN id, population.
PLACE_PROPERTIES = ("P1566", "P1667", "P1082")

IDENTIFIERS = {
    "P245": "http://vocab.getty.edu/ulan/",
    "P1667": "http://vocab.getty.edu/tgn/",
    "P1014": "http://vocab.getty.edu/aat/",
    "P214": "http://viaf.org/viaf/",
    "P227": "https://d-nb.info/gnd/",
    "P244": "http://id.loc.gov/authorities/",
    "P213": "https://isni.org/isni/",
    "P1566": "https://sws.geonames.org/",
    "P650": "https://data.rkd.nl/artists/",
    "P496": "https://orcid.org/",
}

# Wikimedia's own language codes.
LANGUAGES = {
    "mul": "",
    "sr-ec": "sr-cyrl",
    "sr-el": "sr-latn",
    "be-x-old": "be-tarask",
    "simple": "en-basiceng",
    "zh-classical": "lzh",
    "zh-min-nan": "nan",
    "zh-yue": "yue",
}
