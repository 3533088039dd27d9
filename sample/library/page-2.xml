<?xml version="1.0" encoding="UTF-8"?>
<!-- Page 2 of 2 of an OAI-PMH list. The works are real; the Sample National Library and its URLs are not.
     dc:coverage holds the place of publication. -->
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
  <responseDate>2024-04-01T09:00:02Z</responseDate>
  <request verb="ListRecords" resumptionToken="page-2">https://library.example.org/oai</request>
  <ListRecords>
    <record>
      <header>
        <identifier>oai:library.example.org:et-dukkehjem</identifier>
        <datestamp>2024-03-10</datestamp>
        <setSpec>books</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="no">Et dukkehjem</dc:title>
          <dc:title xml:lang="en">A Doll's House</dc:title>
          <dc:title xml:lang="de">Nora oder Ein Puppenheim</dc:title>
          <dc:creator>Ibsen, Henrik, 1828-1906</dc:creator>
          <dc:subject xml:lang="en">drama</dc:subject>
          <dc:subject xml:lang="en">marriage</dc:subject>
          <dc:description xml:lang="en">A play in three acts at whose end a wife leaves her husband and children.</dc:description>
          <dc:date>1879</dc:date>
          <dc:type>Text</dc:type>
          <dc:type xml:lang="en">book</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/et-dukkehjem</dc:identifier>
          <dc:identifier>https://library.example.org/files/et-dukkehjem.pdf</dc:identifier>
          <dc:language>no</dc:language>
          <dc:coverage xml:lang="en">Copenhagen</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:les-miserables</identifier>
        <datestamp>2024-03-11</datestamp>
        <setSpec>books</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <!-- Deliberate fault: UTF-8 read as Latin-1. -->
          <dc:title xml:lang="fr">Les MisÃ©rables</dc:title>
          <dc:title xml:lang="es">Los miserables</dc:title>
          <dc:title xml:lang="it">I miserabili</dc:title>
          <dc:creator>Hugo, Victor, 1802-1885</dc:creator>
          <dc:subject xml:lang="en">novels</dc:subject>
          <dc:subject xml:lang="en">poverty</dc:subject>
          <dc:description xml:lang="en">A novel in five parts that follows a former convict through early nineteenth-century France.</dc:description>
          <dc:date>1862</dc:date>
          <dc:type>Text</dc:type>
          <dc:type xml:lang="en">book</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/les-miserables</dc:identifier>
          <dc:identifier>https://library.example.org/files/les-miserables.pdf</dc:identifier>
          <dc:language>fr</dc:language>
          <dc:coverage xml:lang="en">Paris</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:origin-of-species</identifier>
        <datestamp>2024-03-12</datestamp>
        <setSpec>books</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="en">On the Origin of Species</dc:title>
          <dc:title xml:lang="de">Über die Entstehung der Arten</dc:title>
          <dc:creator>Darwin, Charles, 1809-1882</dc:creator>
          <dc:subject xml:lang="en">evolution</dc:subject>
          <dc:subject xml:lang="en">science</dc:subject>
          <dc:subject xml:lang="en">animals</dc:subject>
          <dc:description xml:lang="en">The book argues that species change over generations through natural selection.</dc:description>
          <dc:date>1859</dc:date>
          <dc:type>Text</dc:type>
          <dc:type xml:lang="en">book</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/origin-of-species</dc:identifier>
          <dc:identifier>https://library.example.org/files/origin-of-species.pdf</dc:identifier>
          <dc:language>en</dc:language>
          <dc:coverage xml:lang="en">London</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header status="deleted">
        <identifier>oai:library.example.org:withdrawn-duplicate</identifier>
        <datestamp>2024-03-12</datestamp>
        <setSpec>books</setSpec>
      </header>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:charta-of-greece</identifier>
        <datestamp>2024-03-13</datestamp>
        <setSpec>maps</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="el">Χάρτα της Ελλάδος</dc:title>
          <dc:title xml:lang="en">Map of Greece</dc:title>
          <dc:creator>Rigas Velestinlis, 1757-1798</dc:creator>
          <dc:subject xml:lang="en">Greece</dc:subject>
          <dc:subject xml:lang="en">Balkans</dc:subject>
          <dc:description xml:lang="en">An engraved map of Greece and the Balkans in twelve sheets, decorated with ancient coins.</dc:description>
          <dc:date>1796-1797</dc:date>
          <dc:type>Image</dc:type>
          <dc:type xml:lang="en">map</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/charta-of-greece</dc:identifier>
          <dc:identifier>https://library.example.org/files/charta-of-greece.pdf</dc:identifier>
          <dc:language>el</dc:language>
          <dc:coverage xml:lang="en">Vienna</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:mercator-world-map</identifier>
        <datestamp>2024-03-14</datestamp>
        <setSpec>maps</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="la">Nova et aucta orbis terrae descriptio ad usum navigantium emendate accommodata</dc:title>
          <dc:title xml:lang="en">World Map of 1569</dc:title>
          <dc:creator>Mercator, Gerardus, 1512-1594</dc:creator>
          <dc:subject xml:lang="en">navigation</dc:subject>
          <dc:subject xml:lang="en">sea</dc:subject>
          <dc:description xml:lang="en">A world map in eighteen sheets on which a constant compass course is a straight line.</dc:description>
          <dc:date>1569</dc:date>
          <dc:type>Image</dc:type>
          <dc:type xml:lang="en">map</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/mercator-world-map</dc:identifier>
          <dc:identifier>https://library.example.org/files/mercator-world-map.pdf</dc:identifier>
          <dc:language>la</dc:language>
          <dc:coverage xml:lang="en">Duisburg</dc:coverage>
          <!-- Deliberate fault: no rights, so the record stays invalid. -->
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:goldberg-variations</identifier>
        <datestamp>2024-03-15</datestamp>
        <setSpec>scores</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="de">Goldberg-Variationen</dc:title>
          <dc:title xml:lang="en">Goldberg Variations</dc:title>
          <dc:creator>Bach, Johann Sebastian, 1685-1750</dc:creator>
          <dc:subject xml:lang="en">music</dc:subject>
          <dc:subject xml:lang="en">harpsichord</dc:subject>
          <dc:description xml:lang="en">An aria with thirty variations for a harpsichord with two manuals.</dc:description>
          <dc:date>1741</dc:date>
          <dc:type>Text</dc:type>
          <dc:type xml:lang="en">score</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/goldberg-variations</dc:identifier>
          <dc:identifier>https://library.example.org/files/goldberg-variations.pdf</dc:identifier>
          <dc:language>de</dc:language>
          <dc:coverage xml:lang="en">Nuremberg</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:carmen</identifier>
        <datestamp>2024-03-16</datestamp>
        <setSpec>scores</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="fr">Carmen</dc:title>
          <dc:title xml:lang="el">Κάρμεν</dc:title>
          <dc:title xml:lang="ja">カルメン</dc:title>
          <dc:creator>Bizet, Georges, 1838-1875</dc:creator>
          <dc:subject xml:lang="en">music</dc:subject>
          <dc:subject xml:lang="en">opera</dc:subject>
          <dc:description xml:lang="en">The vocal score of an opera in four acts, set in and around Seville.</dc:description>
          <dc:date>1875</dc:date>
          <dc:type>Text</dc:type>
          <dc:type xml:lang="en">score</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/carmen</dc:identifier>
          <dc:identifier>https://library.example.org/files/carmen.pdf</dc:identifier>
          <dc:language>fr</dc:language>
          <dc:coverage xml:lang="en">Paris</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <resumptionToken completeListSize="17" cursor="9"/>
  </ListRecords>
</OAI-PMH>
