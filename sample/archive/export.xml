<?xml version="1.0" encoding="UTF-8"?>
<!-- A flat ESE export. The works are real; the Sample Regional Archive and its URLs are not. -->
<metadata
    xmlns:ese="http://www.europeana.eu/schemas/ese/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/">
  <ese:record>
    <dc:identifier>sra-le-gras</dc:identifier>
    <dc:title xml:lang="fr">Point de vue du Gras</dc:title>
    <dc:title xml:lang="en">View from the Window at Le Gras</dc:title>
    <dc:creator>Nicéphore Niépce (1765-1833)</dc:creator>
    <dc:subject xml:lang="en">buildings</dc:subject>
    <dc:subject xml:lang="en">landscape</dc:subject>
    <dc:description xml:lang="en">Roofs and outbuildings seen from an upper window, in the oldest surviving camera photograph.</dc:description>
    <dc:type xml:lang="en">photograph</dc:type>
    <dcterms:created>c. 1827</dcterms:created>
    <dcterms:medium xml:lang="en">heliograph on pewter</dcterms:medium>
    <dcterms:spatial xml:lang="en">Saint-Loup-de-Varennes</dcterms:spatial>
    <ese:provider>Sample Aggregator</ese:provider>
    <ese:type>IMAGE</ese:type>
    <ese:rights>http://creativecommons.org/publicdomain/mark/1.0/</ese:rights>
    <ese:dataProvider>Sample Regional Archive</ese:dataProvider>
    <ese:isShownBy>https://archive.example.org/media/le-gras.jpg</ese:isShownBy>
    <ese:isShownAt>https://archive.example.org/item/le-gras</ese:isShownAt>
  </ese:record>
  <ese:record>
    <dc:identifier>sra-boulevard-du-temple</dc:identifier>
    <dc:title xml:lang="fr">Vue du boulevard du Temple</dc:title>
    <dc:title xml:lang="en">View of the Boulevard du Temple</dc:title>
    <dc:creator>Louis Daguerre (1787-1851)</dc:creator>
    <dc:subject xml:lang="en">cityscape</dc:subject>
    <dc:subject xml:lang="en">daily life</dc:subject>
    <dc:description xml:lang="en">The long exposure lost the moving traffic but caught a man having his boots polished.</dc:description>
    <dc:type xml:lang="en">photograph</dc:type>
    <dcterms:created>c. 1838</dcterms:created>
    <dcterms:medium xml:lang="en">daguerreotype</dcterms:medium>
    <dcterms:spatial xml:lang="en">Paris</dcterms:spatial>
    <ese:provider>Sample Aggregator</ese:provider>
    <ese:type>IMAGE</ese:type>
    <ese:rights>http://creativecommons.org/publicdomain/mark/1.0/</ese:rights>
    <ese:dataProvider>Sample Regional Archive</ese:dataProvider>
    <!-- Deliberate fault: spaces in a media URL. -->
    <ese:isShownBy>https://archive.example.org/media/boulevard du temple.jpg</ese:isShownBy>
    <ese:isShownAt>https://archive.example.org/item/boulevard-du-temple</ese:isShownAt>
  </ese:record>
  <ese:record>
    <dc:identifier>sra-latticed-window</dc:identifier>
    <dc:title xml:lang="en">Latticed Window at Lacock Abbey</dc:title>
    <dc:creator>William Henry Fox Talbot (1800-1877)</dc:creator>
    <dc:subject xml:lang="en">buildings</dc:subject>
    <dc:subject xml:lang="en">interior</dc:subject>
    <!-- Deliberate fault: HTML markup in a description. -->
    <dc:description xml:lang="en">A small camera negative of an oriel window at &lt;i&gt;Lacock Abbey&lt;/i&gt;,&lt;br/&gt; taken from inside.</dc:description>
    <dc:type xml:lang="en">photograph</dc:type>
    <dcterms:created>1835-08</dcterms:created>
    <dcterms:medium xml:lang="en">paper negative</dcterms:medium>
    <dcterms:spatial xml:lang="en">Lacock</dcterms:spatial>
    <ese:provider>Sample Aggregator</ese:provider>
    <ese:type>IMAGE</ese:type>
    <ese:rights>http://creativecommons.org/publicdomain/mark/1.0/</ese:rights>
    <ese:dataProvider>Sample Regional Archive</ese:dataProvider>
    <ese:isShownBy>https://archive.example.org/media/latticed-window.jpg</ese:isShownBy>
    <ese:isShownAt>https://archive.example.org/item/latticed-window</ese:isShownAt>
  </ese:record>
  <ese:record>
    <dc:identifier>sra-sarah-bernhardt</dc:identifier>
    <dc:title xml:lang="fr">Portrait de Sarah Bernhardt</dc:title>
    <dc:title xml:lang="en">Portrait of Sarah Bernhardt</dc:title>
    <dc:creator>Nadar (1820-1910)</dc:creator>
    <dc:subject xml:lang="en">portrait</dc:subject>
    <dc:subject xml:lang="en">theatre</dc:subject>
    <dc:description xml:lang="en">The young actress leans on a column, wrapped in drapery.</dc:description>
    <dc:type xml:lang="en">photograph</dc:type>
    <dcterms:created>c. 1864</dcterms:created>
    <dcterms:medium xml:lang="en">glass negative</dcterms:medium>
    <dcterms:spatial xml:lang="en">Paris</dcterms:spatial>
    <ese:provider>Sample Aggregator</ese:provider>
    <ese:type>IMAGE</ese:type>
    <ese:rights>http://creativecommons.org/publicdomain/mark/1.0/</ese:rights>
    <ese:dataProvider>Sample Regional Archive</ese:dataProvider>
    <ese:isShownBy>https://archive.example.org/media/sarah-bernhardt.jpg</ese:isShownBy>
    <ese:isShownAt>https://archive.example.org/item/sarah-bernhardt</ese:isShownAt>
  </ese:record>
  <ese:record>
    <dc:identifier>sra-hugo-on-his-deathbed</dc:identifier>
    <dc:title xml:lang="fr">Victor Hugo sur son lit de mort</dc:title>
    <dc:title xml:lang="en">Victor Hugo on His Deathbed</dc:title>
    <dc:creator>Nadar (1820-1910)</dc:creator>
    <dc:subject xml:lang="en">portrait</dc:subject>
    <dc:subject xml:lang="en">Victor Hugo</dc:subject>
    <dc:description xml:lang="en">The writer is shown in profile shortly after his death in May 1885.</dc:description>
    <dc:type xml:lang="en">photograph</dc:type>
    <dcterms:created>1885</dcterms:created>
    <dcterms:medium xml:lang="en">photographic print</dcterms:medium>
    <dcterms:spatial xml:lang="en">Paris</dcterms:spatial>
    <ese:provider>Sample Aggregator</ese:provider>
    <ese:type>IMAGE</ese:type>
    <ese:rights>http://creativecommons.org/publicdomain/mark/1.0/</ese:rights>
    <ese:dataProvider>Sample Regional Archive</ese:dataProvider>
    <ese:isShownBy>https://archive.example.org/media/hugo-on-his-deathbed.jpg</ese:isShownBy>
    <ese:isShownAt>https://archive.example.org/item/hugo-on-his-deathbed</ese:isShownAt>
  </ese:record>
  <ese:record>
    <dc:identifier>sra-njegos-portrait</dc:identifier>
    <dc:title xml:lang="sr-Cyrl">Портрет Петра II Петровића Његоша</dc:title>
    <dc:title xml:lang="sr-Latn">Portret Petra II Petrovića Njegoša</dc:title>
    <dc:title xml:lang="en">Portrait of Petar II Petrović Njegoš</dc:title>
    <dc:creator>Anastas Jovanović (1817-1899)</dc:creator>
    <dc:subject xml:lang="en">portrait</dc:subject>
    <dc:subject xml:lang="en">Petar II Petrović Njegoš</dc:subject>
    <dc:description xml:lang="en">A portrait of the poet and prince-bishop of Montenegro.</dc:description>
    <dc:type xml:lang="en">photograph</dc:type>
    <dcterms:created>c. 1851</dcterms:created>
    <dcterms:medium xml:lang="en">calotype</dcterms:medium>
    <dcterms:spatial xml:lang="en">Vienna</dcterms:spatial>
    <ese:provider>Sample Aggregator</ese:provider>
    <ese:type>IMAGE</ese:type>
    <ese:rights>http://creativecommons.org/publicdomain/mark/1.0/</ese:rights>
    <ese:dataProvider>Sample Regional Archive</ese:dataProvider>
    <ese:isShownBy>https://archive.example.org/media/njegos-portrait.jpg</ese:isShownBy>
    <ese:isShownAt>https://archive.example.org/item/njegos-portrait</ese:isShownAt>
  </ese:record>
  <ese:record>
    <dc:identifier>sra-horse-in-motion</dc:identifier>
    <dc:title xml:lang="en">The Horse in Motion</dc:title>
    <dc:creator>Eadweard Muybridge (1830-1904)</dc:creator>
    <dc:subject xml:lang="en">animals</dc:subject>
    <dc:subject xml:lang="en">science</dc:subject>
    <dc:description xml:lang="en">A sequence from a row of cameras shows that a galloping horse lifts all four hooves off the ground.</dc:description>
    <dc:type xml:lang="en">photograph</dc:type>
    <dcterms:created>1878</dcterms:created>
    <dcterms:medium xml:lang="en">albumen print</dcterms:medium>
    <dcterms:spatial xml:lang="en">Palo Alto</dcterms:spatial>
    <ese:provider>Sample Aggregator</ese:provider>
    <ese:type>IMAGE</ese:type>
    <ese:rights>http://creativecommons.org/publicdomain/mark/1.0/</ese:rights>
    <ese:dataProvider>Sample Regional Archive</ese:dataProvider>
    <ese:isShownBy>https://archive.example.org/media/horse-in-motion.jpg</ese:isShownBy>
    <ese:isShownAt>https://archive.example.org/item/horse-in-motion</ese:isShownAt>
  </ese:record>
  <ese:record>
    <dc:identifier>sra-roundhay-garden-scene</dc:identifier>
    <dc:title xml:lang="en">Roundhay Garden Scene</dc:title>
    <dc:title xml:lang="fr">Une scène au jardin de Roundhay</dc:title>
    <dc:creator>Louis Le Prince (1841-1890)</dc:creator>
    <dc:subject xml:lang="en">gardens</dc:subject>
    <dc:subject xml:lang="en">daily life</dc:subject>
    <dc:description xml:lang="en">Four people walk about a garden for some two seconds in one of the oldest surviving films.</dc:description>
    <dc:type xml:lang="en">film</dc:type>
    <dcterms:created>1888-10-14</dcterms:created>
    <dcterms:medium xml:lang="en">silent black-and-white film</dcterms:medium>
    <dcterms:spatial xml:lang="en">Leeds</dcterms:spatial>
    <ese:provider>Sample Aggregator</ese:provider>
    <ese:type>VIDEO</ese:type>
    <ese:rights>http://creativecommons.org/publicdomain/mark/1.0/</ese:rights>
    <ese:dataProvider>Sample Regional Archive</ese:dataProvider>
    <ese:isShownBy>https://archive.example.org/media/roundhay-garden-scene.mp4</ese:isShownBy>
    <ese:isShownAt>https://archive.example.org/item/roundhay-garden-scene</ese:isShownAt>
  </ese:record>
  <ese:record>
    <dc:identifier>sra-van-gogh-letter</dc:identifier>
    <dc:title xml:lang="fr">Lettre à Theo van Gogh</dc:title>
    <dc:title xml:lang="en">Letter to Theo van Gogh</dc:title>
    <dc:title xml:lang="nl">Brief aan Theo van Gogh</dc:title>
    <dc:creator>Vincent van Gogh (1853-1890)</dc:creator>
    <dc:subject xml:lang="en">correspondence</dc:subject>
    <dc:subject xml:lang="en">interior</dc:subject>
    <dc:description xml:lang="en">The painter describes and sketches for his brother the picture he is making of his bedroom.</dc:description>
    <dc:type xml:lang="en">letter</dc:type>
    <dc:language>fr</dc:language>
    <dcterms:created>1888-10-16</dcterms:created>
    <dcterms:medium xml:lang="en">ink on paper</dcterms:medium>
    <dcterms:spatial xml:lang="en">Arles</dcterms:spatial>
    <ese:provider>Sample Aggregator</ese:provider>
    <ese:type>TEXT</ese:type>
    <ese:rights>http://creativecommons.org/publicdomain/mark/1.0/</ese:rights>
    <ese:dataProvider>Sample Regional Archive</ese:dataProvider>
    <ese:isShownBy>https://archive.example.org/media/van-gogh-letter.pdf</ese:isShownBy>
    <ese:isShownAt>https://archive.example.org/item/van-gogh-letter</ese:isShownAt>
  </ese:record>
  <ese:record>
    <dc:identifier>sra-magna-carta</dc:identifier>
    <dc:title xml:lang="la">Magna Carta Libertatum</dc:title>
    <dc:title xml:lang="en">Great Charter of Liberties</dc:title>
    <dc:creator>John, King of England (1166-1216)</dc:creator>
    <dc:subject xml:lang="en">law</dc:subject>
    <dc:subject xml:lang="en">monarchy</dc:subject>
    <dc:description xml:lang="en">A charter of liberties that the king granted under pressure from his barons.</dc:description>
    <dc:type xml:lang="en">charter</dc:type>
    <dc:language>la</dc:language>
    <dcterms:created>1215-06-15</dcterms:created>
    <dcterms:medium xml:lang="en">ink on parchment</dcterms:medium>
    <dcterms:spatial xml:lang="en">Runnymede</dcterms:spatial>
    <ese:provider>Sample Aggregator</ese:provider>
    <ese:type>TEXT</ese:type>
    <ese:rights>http://creativecommons.org/publicdomain/mark/1.0/</ese:rights>
    <ese:dataProvider>Sample Regional Archive</ese:dataProvider>
    <ese:isShownBy>https://archive.example.org/media/magna-carta.pdf</ese:isShownBy>
    <ese:isShownAt>https://archive.example.org/item/magna-carta</ese:isShownAt>
  </ese:record>
  <ese:record>
    <dc:identifier>sra-act-of-abjuration</dc:identifier>
    <dc:title xml:lang="nl">Plakkaat van Verlatinghe</dc:title>
    <dc:title xml:lang="en">Act of Abjuration</dc:title>
    <dc:creator>States General of the Netherlands</dc:creator>
    <dc:subject xml:lang="en">law</dc:subject>
    <dc:subject xml:lang="en">monarchy</dc:subject>
    <dc:description xml:lang="en">The rebel provinces of the Netherlands renounce their allegiance to Philip II of Spain.</dc:description>
    <dc:type xml:lang="en">declaration</dc:type>
    <!-- Deliberate fault: a TEXT without a language, so the record stays invalid. -->
    <dcterms:created>1581-07-26</dcterms:created>
    <dcterms:medium xml:lang="en">manuscript</dcterms:medium>
    <dcterms:spatial xml:lang="en">The Hague</dcterms:spatial>
    <ese:provider>Sample Aggregator</ese:provider>
    <ese:type>TEXT</ese:type>
    <ese:rights>http://creativecommons.org/publicdomain/mark/1.0/</ese:rights>
    <ese:dataProvider>Sample Regional Archive</ese:dataProvider>
    <ese:isShownBy>https://archive.example.org/media/act-of-abjuration.pdf</ese:isShownBy>
    <ese:isShownAt>https://archive.example.org/item/act-of-abjuration</ese:isShownAt>
  </ese:record>
</metadata>
