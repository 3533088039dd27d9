<?xml version="1.0" encoding="UTF-8"?>
<!-- Paintings and prints as provider EDM. The works are real; the Sample Museum of Art and its URLs are not. -->
<rdf:RDF
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:ore="http://www.openarchives.org/ore/terms/"
    xmlns:owl="http://www.w3.org/2002/07/owl#"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    xmlns:rdaGr2="http://rdvocab.info/ElementsGr2/"
    xmlns:wgs84_pos="http://www.w3.org/2003/01/geo/wgs84_pos#"
    xmlns:svcs="http://rdfs.org/sioc/services#"
    xmlns:doap="http://usefulinc.com/ns/doap#">

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/potato-eaters">
    <dc:identifier>SMA-001</dc:identifier>
    <dc:title xml:lang="nl">De aardappeleters</dc:title>
    <dc:title xml:lang="en">The Potato Eaters</dc:title>
    <dc:title xml:lang="de">Die Kartoffelesser</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/van-gogh"/>
    <dc:description xml:lang="en">Five peasants share a dish of potatoes under a hanging lamp.</dc:description>
    <dcterms:created>1885</dcterms:created>
    <dcterms:medium xml:lang="en">oil on canvas</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/painting"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/daily-life"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/interior"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/nuenen"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/potato-eaters">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/potato-eaters"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/potato-eaters"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/potato-eaters.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/potato-eaters.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/starry-night">
    <dc:identifier>SMA-002</dc:identifier>
    <dc:title xml:lang="fr">La Nuit étoilée</dc:title>
    <dc:title xml:lang="en">The Starry Night</dc:title>
    <dc:title xml:lang="nl">De sterrennacht</dc:title>
    <dc:title xml:lang="ja">星月夜</dc:title>
    <dc:title xml:lang="sr-Cyrl">Звездана ноћ</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/van-gogh"/>
    <dc:description xml:lang="en">A swirling sky with stars and a crescent moon hangs over a village, with a cypress in the foreground.</dc:description>
    <dcterms:created>1889-06</dcterms:created>
    <dcterms:medium xml:lang="en">oil on canvas</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/painting"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/landscape"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/night"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/saint-remy"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/starry-night">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/starry-night"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/starry-night"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/iiif/starry-night/full/max/0/default.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/iiif/starry-night/full/max/0/default.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
    <dcterms:isReferencedBy rdf:resource="https://museum.example.org/iiif/starry-night/manifest.json"/>
    <svcs:has_service rdf:resource="https://museum.example.org/iiif/starry-night"/>
  </edm:WebResource>
  <svcs:Service rdf:about="https://museum.example.org/iiif/starry-night">
    <dcterms:conformsTo rdf:resource="http://iiif.io/api/image"/>
    <doap:implements rdf:resource="http://iiif.io/api/image/3/level1.json"/>
  </svcs:Service>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/cafe-terrace-at-night">
    <dc:identifier>SMA-003</dc:identifier>
    <dc:title xml:lang="fr">Terrasse du café le soir</dc:title>
    <dc:title xml:lang="en">Café Terrace at Night</dc:title>
    <dc:title xml:lang="nl">Caféterras bij nacht</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/van-gogh"/>
    <dc:description xml:lang="en">A lamplit café terrace on the Place du Forum in Arles stands out against a starry sky.</dc:description>
    <dcterms:created>1888-09</dcterms:created>
    <dcterms:medium xml:lang="en">oil on canvas</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/painting"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/cityscape"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/night"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/arles"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/cafe-terrace-at-night">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/cafe-terrace-at-night"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/cafe-terrace-at-night"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/cafe-terrace-at-night.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/cafe-terrace-at-night.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/bedroom">
    <dc:identifier>SMA-004</dc:identifier>
    <dc:title xml:lang="fr">La Chambre à coucher</dc:title>
    <dc:title xml:lang="en">The Bedroom</dc:title>
    <dc:title xml:lang="nl">De slaapkamer</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/van-gogh"/>
    <dc:description xml:lang="en">The first of three versions of the painter's bedroom in the Yellow House in Arles.</dc:description>
    <dcterms:created>1888-10</dcterms:created>
    <dcterms:medium xml:lang="en">oil on canvas</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/painting"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/interior"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/arles"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/bedroom">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/bedroom"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/bedroom"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/bedroom.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/bedroom.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/night-watch">
    <dc:identifier>SMA-005</dc:identifier>
    <dc:title xml:lang="nl">De Nachtwacht</dc:title>
    <dc:title xml:lang="en">The Night Watch</dc:title>
    <dc:title xml:lang="fr">La Ronde de nuit</dc:title>
    <dc:title xml:lang="de">Die Nachtwache</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/rembrandt"/>
    <dc:description xml:lang="en">A company of Amsterdam's civic guard sets out behind its captain, Frans Banninck Cocq.</dc:description>
    <dcterms:created>1642</dcterms:created>
    <dcterms:medium xml:lang="en">oil on canvas</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/painting"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/portrait"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/amsterdam"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/night-watch">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/night-watch"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/night-watch"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/night-watch.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/night-watch.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/three-trees">
    <dc:identifier>SMA-006</dc:identifier>
    <dc:title xml:lang="nl">De drie bomen</dc:title>
    <dc:title xml:lang="en">The Three Trees</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/rembrandt"/>
    <dc:description xml:lang="en">Three trees stand on a rise above flat country under a stormy sky.</dc:description>
    <dcterms:created>1643</dcterms:created>
    <dcterms:medium xml:lang="en">etching, drypoint and engraving on paper</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/print"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/landscape"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/amsterdam"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/three-trees">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/three-trees"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/three-trees"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/three-trees.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/three-trees.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/girl-with-a-pearl-earring">
    <dc:identifier>SMA-007</dc:identifier>
    <dc:title xml:lang="nl">Meisje met de parel</dc:title>
    <dc:title xml:lang="en">Girl with a Pearl Earring</dc:title>
    <dc:title xml:lang="fr">La Jeune Fille à la perle</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/vermeer"/>
    <dc:description xml:lang="en">A girl in a blue and yellow turban looks over her shoulder against a dark background.</dc:description>
    <dcterms:created>c. 1665</dcterms:created>
    <dcterms:medium xml:lang="en">oil on canvas</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/painting"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/human-figure"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/delft"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/girl-with-a-pearl-earring">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/girl-with-a-pearl-earring"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/girl-with-a-pearl-earring"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/girl-with-a-pearl-earring.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/girl-with-a-pearl-earring.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/view-of-delft">
    <dc:identifier>SMA-008</dc:identifier>
    <dc:title xml:lang="nl">Gezicht op Delft</dc:title>
    <dc:title xml:lang="en">View of Delft</dc:title>
    <dc:title xml:lang="fr">Vue de Delft</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/vermeer"/>
    <!-- Deliberate fault: a locale name for a language tag. -->
    <dc:description xml:lang="en_GB">Delft is seen across the water from the south, with sunlight on the tower of the Nieuwe Kerk.</dc:description>
    <dcterms:created>c. 1660-1661</dcterms:created>
    <dcterms:medium xml:lang="en">oil on canvas</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/painting"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/cityscape"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/delft"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/view-of-delft">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/view-of-delft"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/view-of-delft"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/view-of-delft.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/view-of-delft.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/melencolia-i">
    <dc:identifier>SMA-009</dc:identifier>
    <dc:title xml:lang="la">Melencolia I</dc:title>
    <dc:title xml:lang="en">Melancholy I</dc:title>
    <dc:title xml:lang="de">Melancholie I</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/durer"/>
    <dc:description xml:lang="en">A winged figure broods among tools, a polyhedron, an hourglass and a magic square.</dc:description>
    <dcterms:created>1514</dcterms:created>
    <dcterms:medium xml:lang="en">engraving on paper</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/print"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/allegory"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/human-figure"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/nuremberg"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/melencolia-i">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/melencolia-i"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/melencolia-i"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/melencolia-i.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/melencolia-i.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/rhinoceros">
    <dc:identifier>SMA-010</dc:identifier>
    <dc:title xml:lang="de">Rhinocerus</dc:title>
    <dc:title xml:lang="en">The Rhinoceros</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/durer"/>
    <dc:description xml:lang="en">An Indian rhinoceros that had been shipped to Lisbon, drawn by an artist who never saw it.</dc:description>
    <dcterms:created>1515</dcterms:created>
    <dcterms:medium xml:lang="en">woodcut on paper</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/print"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/animals"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/nuremberg"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/rhinoceros">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/rhinoceros"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/rhinoceros"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/rhinoceros.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <!-- Deliberate fault: the https address of the German deed for a rights URI. -->
    <edm:rights rdf:resource="https://creativecommons.org/publicdomain/mark/1.0/deed.de"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/rhinoceros.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/great-wave">
    <dc:identifier>SMA-011</dc:identifier>
    <dc:title xml:lang="ja">神奈川沖浪裏</dc:title>
    <dc:title xml:lang="en">The Great Wave off Kanagawa</dc:title>
    <dc:title xml:lang="fr">La Grande Vague de Kanagawa</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/hokusai"/>
    <dc:description xml:lang="en">A wave towers over three boats, with Mount Fuji small in the distance.</dc:description>
    <dcterms:created>c. 1831</dcterms:created>
    <dcterms:medium xml:lang="en">colour woodblock print on paper</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/print"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/sea"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/mount-fuji"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/edo"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/great-wave">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/great-wave"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/great-wave"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/great-wave.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/great-wave.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/red-fuji">
    <dc:identifier>SMA-012</dc:identifier>
    <dc:title xml:lang="ja">凱風快晴</dc:title>
    <dc:title xml:lang="en">Fine Wind, Clear Morning</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/hokusai"/>
    <dc:description xml:lang="en">The mountain glows red under a blue sky in this sheet from Thirty-six Views of Mount Fuji.</dc:description>
    <dcterms:created>c. 1831</dcterms:created>
    <dcterms:medium xml:lang="en">colour woodblock print on paper</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/print"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/landscape"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/mount-fuji"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/edo"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/red-fuji">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/red-fuji"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/red-fuji"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/red-fuji.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/red-fuji.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/third-of-may">
    <dc:identifier>SMA-013</dc:identifier>
    <dc:title xml:lang="es">El 3 de mayo en Madrid</dc:title>
    <dc:title xml:lang="en">The Third of May 1808</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/goya"/>
    <dc:description xml:lang="en">French soldiers shoot Spanish prisoners by the light of a lantern after the Madrid uprising of 1808.</dc:description>
    <dcterms:created>1814</dcterms:created>
    <dcterms:medium xml:lang="en">oil on canvas</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/painting"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/war"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/night"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/madrid"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/third-of-may">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/third-of-may"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/third-of-may"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/third-of-may.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/third-of-may.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/las-meninas">
    <dc:identifier>SMA-014</dc:identifier>
    <dc:title xml:lang="es">Las meninas</dc:title>
    <dc:title xml:lang="en">The Ladies-in-Waiting</dc:title>
    <dc:title xml:lang="fr">Les Ménines</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/velazquez"/>
    <dc:description xml:lang="en">The Infanta Margarita stands among her attendants while the painter works at a large canvas.</dc:description>
    <dcterms:created>1656</dcterms:created>
    <dcterms:medium xml:lang="en">oil on canvas</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/painting"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/portrait"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/interior"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/madrid"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/las-meninas">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/las-meninas"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/las-meninas"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/las-meninas.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/las-meninas.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/birth-of-venus">
    <dc:identifier>SMA-015</dc:identifier>
    <dc:title xml:lang="it">Nascita di Venere</dc:title>
    <dc:title xml:lang="en">The Birth of Venus</dc:title>
    <dc:title xml:lang="el">Η Γέννηση της Αφροδίτης</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/botticelli"/>
    <dc:description xml:lang="en">Venus stands on a shell as the wind blows her to the shore.</dc:description>
    <dcterms:created>c. 1485</dcterms:created>
    <dcterms:medium xml:lang="en">tempera on canvas</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/painting"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/mythology"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/sea"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/florence"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/birth-of-venus">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/birth-of-venus"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/birth-of-venus"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/birth-of-venus.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/birth-of-venus.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/burial-of-the-count-of-orgaz">
    <dc:identifier>SMA-016</dc:identifier>
    <dc:title xml:lang="es">El entierro del conde de Orgaz</dc:title>
    <dc:title xml:lang="en">The Burial of the Count of Orgaz</dc:title>
    <dc:title xml:lang="el">Η Ταφή του Κόμη του Οργκάθ</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/el-greco"/>
    <dc:description xml:lang="en">Saints Stephen and Augustine lower a nobleman into his tomb while heaven opens above.</dc:description>
    <dcterms:created>1586-1588</dcterms:created>
    <dcterms:medium xml:lang="en">oil on canvas</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/painting"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/religion"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/portrait"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/toledo"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/burial-of-the-count-of-orgaz">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/burial-of-the-count-of-orgaz"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/burial-of-the-count-of-orgaz"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/burial-of-the-count-of-orgaz.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/burial-of-the-count-of-orgaz.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/summer-evening-at-skagen">
    <dc:identifier>SMA-017</dc:identifier>
    <dc:title xml:lang="da">Sommeraften på Skagen Sønderstrand</dc:title>
    <dc:title xml:lang="en">Summer Evening on Skagen's Southern Beach</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/kroyer"/>
    <dc:description xml:lang="en">Anna Ancher and Marie Krøyer walk along the beach at dusk.</dc:description>
    <dcterms:created>1893</dcterms:created>
    <dcterms:medium xml:lang="en">oil on canvas</dcterms:medium>
    <dc:type rdf:resource="https://museum.example.org/concept/painting"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/sea"/>
    <dc:subject rdf:resource="https://museum.example.org/concept/landscape"/>
    <dcterms:spatial rdf:resource="https://museum.example.org/place/skagen"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/summer-evening-at-skagen">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/summer-evening-at-skagen"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/summer-evening-at-skagen"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/summer-evening-at-skagen.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/summer-evening-at-skagen.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/wanderer">
    <dc:identifier>SMA-018</dc:identifier>
    <dc:title xml:lang="de">Der Wanderer über dem Nebelmeer</dc:title>
    <dc:title xml:lang="en">Wanderer above the Sea of Fog</dc:title>
    <dc:creator rdf:resource="https://museum.example.org/agent/friedrich"/>
    <dc:description xml:lang="en">A man seen from behind stands on a crag above mountains wrapped in fog.</dc:description>
    <dcterms:created>c. 1818</dcterms:created>
    <dcterms:medium xml:lang="en">oil on canvas</dcterms:medium>
    <!-- Deliberate fault: no subject, type, place or period, so the record stays invalid. -->
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/wanderer">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/wanderer"/>
    <edm:dataProvider>Sample Museum of Art</edm:dataProvider>
    <edm:isShownAt rdf:resource="https://museum.example.org/collection/wanderer"/>
    <edm:isShownBy rdf:resource="https://museum.example.org/media/wanderer.jpg"/>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:WebResource rdf:about="https://museum.example.org/media/wanderer.jpg">
    <dc:format>image/jpeg</dc:format>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </edm:WebResource>

  <!-- Makers, shared between the records. -->
  <edm:Agent rdf:about="https://museum.example.org/agent/van-gogh">
    <skos:prefLabel xml:lang="en">Vincent van Gogh</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">Vincent van Gogh</skos:prefLabel>
    <skos:prefLabel xml:lang="sr-Cyrl">Винсент ван Гог</skos:prefLabel>
    <skos:prefLabel xml:lang="ja">フィンセント・ファン・ゴッホ</skos:prefLabel>
    <rdaGr2:dateOfBirth>1853-03-30</rdaGr2:dateOfBirth>
    <rdaGr2:dateOfDeath>1890-07-29</rdaGr2:dateOfDeath>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q5582"/>
  </edm:Agent>
  <edm:Agent rdf:about="https://museum.example.org/agent/rembrandt">
    <skos:prefLabel xml:lang="en">Rembrandt van Rijn</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">Rembrandt van Rijn</skos:prefLabel>
    <rdaGr2:dateOfBirth>1606</rdaGr2:dateOfBirth>
    <rdaGr2:dateOfDeath>1669</rdaGr2:dateOfDeath>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q5598"/>
  </edm:Agent>
  <edm:Agent rdf:about="https://museum.example.org/agent/vermeer">
    <skos:prefLabel xml:lang="en">Johannes Vermeer</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">Johannes Vermeer</skos:prefLabel>
    <rdaGr2:dateOfBirth>1632</rdaGr2:dateOfBirth>
    <rdaGr2:dateOfDeath>1675</rdaGr2:dateOfDeath>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q41264"/>
  </edm:Agent>
  <edm:Agent rdf:about="https://museum.example.org/agent/durer">
    <skos:prefLabel xml:lang="en">Albrecht Dürer</skos:prefLabel>
    <skos:prefLabel xml:lang="de">Albrecht Dürer</skos:prefLabel>
    <rdaGr2:dateOfBirth>1471-05-21</rdaGr2:dateOfBirth>
    <rdaGr2:dateOfDeath>1528-04-06</rdaGr2:dateOfDeath>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q5580"/>
  </edm:Agent>
  <edm:Agent rdf:about="https://museum.example.org/agent/hokusai">
    <skos:prefLabel xml:lang="en">Katsushika Hokusai</skos:prefLabel>
    <skos:prefLabel xml:lang="ja">葛飾北斎</skos:prefLabel>
    <rdaGr2:dateOfBirth>1760</rdaGr2:dateOfBirth>
    <rdaGr2:dateOfDeath>1849</rdaGr2:dateOfDeath>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q5586"/>
  </edm:Agent>
  <edm:Agent rdf:about="https://museum.example.org/agent/goya">
    <skos:prefLabel xml:lang="en">Francisco de Goya</skos:prefLabel>
    <skos:prefLabel xml:lang="es">Francisco de Goya</skos:prefLabel>
    <rdaGr2:dateOfBirth>1746-03-30</rdaGr2:dateOfBirth>
    <rdaGr2:dateOfDeath>1828-04-16</rdaGr2:dateOfDeath>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q5432"/>
  </edm:Agent>
  <edm:Agent rdf:about="https://museum.example.org/agent/velazquez">
    <skos:prefLabel xml:lang="en">Diego Velázquez</skos:prefLabel>
    <skos:prefLabel xml:lang="es">Diego Velázquez</skos:prefLabel>
    <rdaGr2:dateOfBirth>1599</rdaGr2:dateOfBirth>
    <rdaGr2:dateOfDeath>1660</rdaGr2:dateOfDeath>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q297"/>
  </edm:Agent>
  <edm:Agent rdf:about="https://museum.example.org/agent/botticelli">
    <skos:prefLabel xml:lang="en">Sandro Botticelli</skos:prefLabel>
    <skos:prefLabel xml:lang="it">Sandro Botticelli</skos:prefLabel>
    <rdaGr2:dateOfBirth>c. 1445</rdaGr2:dateOfBirth>
    <rdaGr2:dateOfDeath>1510</rdaGr2:dateOfDeath>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q5669"/>
  </edm:Agent>
  <edm:Agent rdf:about="https://museum.example.org/agent/el-greco">
    <skos:prefLabel xml:lang="en">El Greco</skos:prefLabel>
    <skos:prefLabel xml:lang="es">El Greco</skos:prefLabel>
    <skos:prefLabel xml:lang="el">Δομήνικος Θεοτοκόπουλος</skos:prefLabel>
    <rdaGr2:dateOfBirth>1541</rdaGr2:dateOfBirth>
    <rdaGr2:dateOfDeath>1614</rdaGr2:dateOfDeath>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q301"/>
  </edm:Agent>
  <edm:Agent rdf:about="https://museum.example.org/agent/friedrich">
    <skos:prefLabel xml:lang="en">Caspar David Friedrich</skos:prefLabel>
    <skos:prefLabel xml:lang="de">Caspar David Friedrich</skos:prefLabel>
    <rdaGr2:dateOfBirth>1774-09-05</rdaGr2:dateOfBirth>
    <rdaGr2:dateOfDeath>1840-05-07</rdaGr2:dateOfDeath>
  </edm:Agent>
  <edm:Agent rdf:about="https://museum.example.org/agent/kroyer">
    <skos:prefLabel xml:lang="en">Peder Severin Krøyer</skos:prefLabel>
    <skos:prefLabel xml:lang="da">Peder Severin Krøyer</skos:prefLabel>
    <rdaGr2:dateOfBirth>1851</rdaGr2:dateOfBirth>
    <rdaGr2:dateOfDeath>1909</rdaGr2:dateOfDeath>
  </edm:Agent>

  <!-- Places where the works were made. -->
  <edm:Place rdf:about="https://museum.example.org/place/nuenen">
    <wgs84_pos:lat>51.47</wgs84_pos:lat>
    <wgs84_pos:long>5.55</wgs84_pos:long>
    <skos:prefLabel xml:lang="en">Nuenen</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">Nuenen</skos:prefLabel>
  </edm:Place>
  <edm:Place rdf:about="https://museum.example.org/place/arles">
    <wgs84_pos:lat>43.68</wgs84_pos:lat>
    <wgs84_pos:long>4.63</wgs84_pos:long>
    <skos:prefLabel xml:lang="en">Arles</skos:prefLabel>
    <skos:prefLabel xml:lang="fr">Arles</skos:prefLabel>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q48292"/>
  </edm:Place>
  <edm:Place rdf:about="https://museum.example.org/place/saint-remy">
    <wgs84_pos:lat>43.79</wgs84_pos:lat>
    <wgs84_pos:long>4.83</wgs84_pos:long>
    <skos:prefLabel xml:lang="en">Saint-Rémy-de-Provence</skos:prefLabel>
    <skos:prefLabel xml:lang="fr">Saint-Rémy-de-Provence</skos:prefLabel>
  </edm:Place>
  <edm:Place rdf:about="https://museum.example.org/place/amsterdam">
    <wgs84_pos:lat>52.37</wgs84_pos:lat>
    <wgs84_pos:long>4.89</wgs84_pos:long>
    <skos:prefLabel xml:lang="en">Amsterdam</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">Amsterdam</skos:prefLabel>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q727"/>
  </edm:Place>
  <edm:Place rdf:about="https://museum.example.org/place/delft">
    <wgs84_pos:lat>52.01</wgs84_pos:lat>
    <wgs84_pos:long>4.36</wgs84_pos:long>
    <skos:prefLabel xml:lang="en">Delft</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">Delft</skos:prefLabel>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q690"/>
  </edm:Place>
  <edm:Place rdf:about="https://museum.example.org/place/nuremberg">
    <wgs84_pos:lat>49.45</wgs84_pos:lat>
    <wgs84_pos:long>11.08</wgs84_pos:long>
    <skos:prefLabel xml:lang="en">Nuremberg</skos:prefLabel>
    <skos:prefLabel xml:lang="de">Nürnberg</skos:prefLabel>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q2090"/>
  </edm:Place>
  <edm:Place rdf:about="https://museum.example.org/place/edo">
    <wgs84_pos:lat>35.68</wgs84_pos:lat>
    <wgs84_pos:long>139.77</wgs84_pos:long>
    <skos:prefLabel xml:lang="en">Edo</skos:prefLabel>
    <skos:prefLabel xml:lang="ja">江戸</skos:prefLabel>
  </edm:Place>
  <edm:Place rdf:about="https://museum.example.org/place/madrid">
    <wgs84_pos:lat>40.42</wgs84_pos:lat>
    <wgs84_pos:long>-3.70</wgs84_pos:long>
    <skos:prefLabel xml:lang="en">Madrid</skos:prefLabel>
    <skos:prefLabel xml:lang="es">Madrid</skos:prefLabel>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q2807"/>
  </edm:Place>
  <edm:Place rdf:about="https://museum.example.org/place/toledo">
    <wgs84_pos:lat>39.86</wgs84_pos:lat>
    <wgs84_pos:long>-4.02</wgs84_pos:long>
    <skos:prefLabel xml:lang="en">Toledo</skos:prefLabel>
    <skos:prefLabel xml:lang="es">Toledo</skos:prefLabel>
    <skos:prefLabel xml:lang="el">Τολέδο</skos:prefLabel>
  </edm:Place>
  <edm:Place rdf:about="https://museum.example.org/place/florence">
    <wgs84_pos:lat>43.77</wgs84_pos:lat>
    <wgs84_pos:long>11.25</wgs84_pos:long>
    <skos:prefLabel xml:lang="en">Florence</skos:prefLabel>
    <skos:prefLabel xml:lang="it">Firenze</skos:prefLabel>
    <skos:prefLabel xml:lang="de">Florenz</skos:prefLabel>
    <owl:sameAs rdf:resource="http://www.wikidata.org/entity/Q2044"/>
  </edm:Place>
  <edm:Place rdf:about="https://museum.example.org/place/skagen">
    <wgs84_pos:lat>57.72</wgs84_pos:lat>
    <wgs84_pos:long>10.58</wgs84_pos:long>
    <skos:prefLabel xml:lang="en">Skagen</skos:prefLabel>
    <skos:prefLabel xml:lang="da">Skagen</skos:prefLabel>
  </edm:Place>

  <!-- Object types and subjects. -->
  <skos:Concept rdf:about="https://museum.example.org/concept/painting">
    <skos:prefLabel xml:lang="en">painting</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">schilderij</skos:prefLabel>
    <skos:prefLabel xml:lang="de">Gemälde</skos:prefLabel>
    <skos:prefLabel xml:lang="fr">peinture</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/print">
    <skos:prefLabel xml:lang="en">print</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">prent</skos:prefLabel>
    <skos:prefLabel xml:lang="de">Druckgrafik</skos:prefLabel>
    <skos:prefLabel xml:lang="fr">estampe</skos:prefLabel>
    <skos:prefLabel xml:lang="ja">版画</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/landscape">
    <skos:prefLabel xml:lang="en">landscape</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">landschap</skos:prefLabel>
    <skos:prefLabel xml:lang="de">Landschaft</skos:prefLabel>
    <skos:prefLabel xml:lang="fr">paysage</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/cityscape">
    <skos:prefLabel xml:lang="en">cityscape</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">stadsgezicht</skos:prefLabel>
    <skos:prefLabel xml:lang="es">paisaje urbano</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/portrait">
    <skos:prefLabel xml:lang="en">portrait</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">portret</skos:prefLabel>
    <skos:prefLabel xml:lang="es">retrato</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/daily-life">
    <skos:prefLabel xml:lang="en">daily life</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">dagelijks leven</skos:prefLabel>
    <skos:prefLabel xml:lang="fr">vie quotidienne</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/night">
    <skos:prefLabel xml:lang="en">night</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">nacht</skos:prefLabel>
    <skos:prefLabel xml:lang="fr">nuit</skos:prefLabel>
    <skos:prefLabel xml:lang="es">noche</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/interior">
    <skos:prefLabel xml:lang="en">interior</skos:prefLabel>
    <skos:prefLabel xml:lang="nl">interieur</skos:prefLabel>
    <skos:prefLabel xml:lang="fr">intérieur</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/sea">
    <skos:prefLabel xml:lang="en">sea</skos:prefLabel>
    <skos:prefLabel xml:lang="da">hav</skos:prefLabel>
    <skos:prefLabel xml:lang="it">mare</skos:prefLabel>
    <skos:prefLabel xml:lang="ja">海</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/mount-fuji">
    <skos:prefLabel xml:lang="en">Mount Fuji</skos:prefLabel>
    <skos:prefLabel xml:lang="ja">富士山</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/allegory">
    <skos:prefLabel xml:lang="en">allegory</skos:prefLabel>
    <skos:prefLabel xml:lang="de">Allegorie</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/animals">
    <skos:prefLabel xml:lang="en">animals</skos:prefLabel>
    <skos:prefLabel xml:lang="de">Tiere</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/war">
    <skos:prefLabel xml:lang="en">war</skos:prefLabel>
    <skos:prefLabel xml:lang="es">guerra</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/mythology">
    <skos:prefLabel xml:lang="en">mythology</skos:prefLabel>
    <skos:prefLabel xml:lang="it">mitologia</skos:prefLabel>
    <skos:prefLabel xml:lang="el">μυθολογία</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/religion">
    <skos:prefLabel xml:lang="en">religion</skos:prefLabel>
    <skos:prefLabel xml:lang="it">religione</skos:prefLabel>
    <skos:prefLabel xml:lang="es">religión</skos:prefLabel>
  </skos:Concept>
  <skos:Concept rdf:about="https://museum.example.org/concept/human-figure">
    <skos:prefLabel xml:lang="en">human figure</skos:prefLabel>
    <skos:prefLabel xml:lang="fr">figure humaine</skos:prefLabel>
    <skos:prefLabel xml:lang="it">figura umana</skos:prefLabel>
  </skos:Concept>
</rdf:RDF>
