<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:ore="http://www.openarchives.org/ore/terms/">
  <!-- Take out edm:rights, or the language tags, and check again. -->
  <edm:ProvidedCHO rdf:about="https://example.org/rhinoceros">
    <dc:title xml:lang="en">The Rhinoceros</dc:title>
    <dc:creator>Dürer, Albrecht (1471-1528)</dc:creator>
    <dc:description xml:lang="en">Drawn from a letter.</dc:description>
    <dc:type xml:lang="en">woodcut</dc:type>
    <dcterms:created>1515</dcterms:created>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="https://example.org/rhinoceros#aggregation">
    <edm:aggregatedCHO rdf:resource="https://example.org/rhinoceros"/>
    <edm:dataProvider>Sample Print Room</edm:dataProvider>
    <edm:provider>Sample Aggregator</edm:provider>
    <edm:isShownBy rdf:resource="https://example.org/rhinoceros.jpg"/>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
</rdf:RDF>
