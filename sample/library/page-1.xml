<?xml version="1.0" encoding="UTF-8"?>
<!-- Page 1 of 2 of an OAI-PMH list. The works are real; the Sample National Library and its URLs are not.
     dc:coverage holds the place of publication. -->
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
  <responseDate>2024-04-01T09:00:01Z</responseDate>
  <request verb="ListRecords" metadataPrefix="oai_dc">https://library.example.org/oai</request>
  <ListRecords>
    <record>
      <header>
        <identifier>oai:library.example.org:srpski-rjecnik</identifier>
        <datestamp>2024-03-01</datestamp>
        <setSpec>books</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="sr-Cyrl">Српски рјечник</dc:title>
          <dc:title xml:lang="sr-Latn">Srpski rječnik</dc:title>
          <dc:title xml:lang="en">Serbian Dictionary</dc:title>
          <dc:creator>Karadžić, Vuk Stefanović, 1787-1864</dc:creator>
          <dc:subject xml:lang="en">dictionaries</dc:subject>
          <dc:subject xml:lang="en">Serbian language</dc:subject>
          <dc:description xml:lang="en">A dictionary of spoken Serbian with explanations in German and Latin.</dc:description>
          <dc:date>1818</dc:date>
          <dc:type>Text</dc:type>
          <dc:type xml:lang="en">book</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/srpski-rjecnik</dc:identifier>
          <dc:identifier>https://library.example.org/files/srpski-rjecnik.pdf</dc:identifier>
          <dc:language>sr</dc:language>
          <dc:language>de</dc:language>
          <dc:language>la</dc:language>
          <dc:coverage xml:lang="en">Vienna</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:srpske-narodne-pripovijetke</identifier>
        <datestamp>2024-03-02</datestamp>
        <setSpec>books</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="sr-Cyrl">Српске народне приповијетке</dc:title>
          <dc:title xml:lang="sr-Latn">Srpske narodne pripovijetke</dc:title>
          <dc:title xml:lang="en">Serbian Folk Tales</dc:title>
          <dc:creator>Karadžić, Vuk Stefanović, 1787-1864</dc:creator>
          <dc:subject xml:lang="en">folklore</dc:subject>
          <dc:subject xml:lang="en">Serbian literature</dc:subject>
          <dc:description xml:lang="en">A collection of tales taken down from oral tradition.</dc:description>
          <dc:date>1853</dc:date>
          <dc:type>Text</dc:type>
          <dc:type xml:lang="en">book</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/srpske-narodne-pripovijetke</dc:identifier>
          <dc:identifier>https://library.example.org/files/srpske-narodne-pripovijetke.pdf</dc:identifier>
          <dc:language>sr</dc:language>
          <dc:coverage xml:lang="en">Vienna</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:gorski-vijenac</identifier>
        <datestamp>2024-03-03</datestamp>
        <setSpec>books</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="sr-Cyrl">Горски вијенац</dc:title>
          <dc:title xml:lang="sr-Latn">Gorski vijenac</dc:title>
          <dc:title xml:lang="en">The Mountain Wreath</dc:title>
          <dc:creator>Petrović Njegoš, Petar II, 1813-1851</dc:creator>
          <dc:subject xml:lang="en">poetry</dc:subject>
          <dc:subject xml:lang="en">Serbian literature</dc:subject>
          <dc:description xml:lang="en">An epic poem in the form of a play, set in Montenegro.</dc:description>
          <dc:date>1847</dc:date>
          <dc:type>Text</dc:type>
          <dc:type xml:lang="en">book</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/gorski-vijenac</dc:identifier>
          <dc:identifier>https://library.example.org/files/gorski-vijenac.pdf</dc:identifier>
          <dc:language>sr</dc:language>
          <dc:coverage xml:lang="en">Vienna</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:don-quijote</identifier>
        <datestamp>2024-03-04</datestamp>
        <setSpec>books</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="es">El ingenioso hidalgo don Quijote de la Mancha</dc:title>
          <dc:title xml:lang="en">Don Quixote</dc:title>
          <dc:creator>Cervantes Saavedra, Miguel de, 1547-1616</dc:creator>
          <dc:subject xml:lang="en">novels</dc:subject>
          <dc:subject xml:lang="en">chivalry</dc:subject>
          <dc:description xml:lang="en">The first part of the novel about a country gentleman who takes himself for a knight errant.</dc:description>
          <dc:date>1605</dc:date>
          <dc:type>Text</dc:type>
          <dc:type xml:lang="en">book</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/don-quijote</dc:identifier>
          <dc:identifier>https://library.example.org/files/don-quijote.pdf</dc:identifier>
          <dc:language>es</dc:language>
          <dc:coverage xml:lang="en">Madrid</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:underweysung-der-messung</identifier>
        <datestamp>2024-03-05</datestamp>
        <setSpec>books</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="de">Underweysung der Messung mit dem Zirckel und Richtscheyt</dc:title>
          <dc:title xml:lang="en">Instruction in Measurement with Compass and Ruler</dc:title>
          <dc:creator>Dürer, Albrecht, 1471-1528</dc:creator>
          <dc:subject xml:lang="en">geometry</dc:subject>
          <dc:subject xml:lang="en">perspective</dc:subject>
          <dc:description xml:lang="en">A manual of geometry and perspective for artists and craftsmen, in four books.</dc:description>
          <dc:date>1525</dc:date>
          <dc:type>Text</dc:type>
          <dc:type xml:lang="en">book</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/underweysung-der-messung</dc:identifier>
          <dc:identifier>https://library.example.org/files/underweysung-der-messung.pdf</dc:identifier>
          <dc:language>de</dc:language>
          <dc:coverage xml:lang="en">Nuremberg</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:caprichos</identifier>
        <datestamp>2024-03-06</datestamp>
        <setSpec>books</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="es">Los caprichos</dc:title>
          <dc:title xml:lang="en">The Caprices</dc:title>
          <dc:creator>Goya, Francisco de, 1746-1828</dc:creator>
          <dc:subject xml:lang="en">satire</dc:subject>
          <dc:subject xml:lang="en">allegory</dc:subject>
          <dc:description xml:lang="en">An album of eighty prints in etching and aquatint that mock the follies of Spanish society.</dc:description>
          <dc:date>1799</dc:date>
          <dc:type>Image</dc:type>
          <dc:type xml:lang="en">book</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/caprichos</dc:identifier>
          <dc:identifier>https://library.example.org/files/caprichos.pdf</dc:identifier>
          <dc:language>es</dc:language>
          <dc:coverage xml:lang="en">Madrid</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:hokusai-manga</identifier>
        <datestamp>2024-03-07</datestamp>
        <setSpec>books</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="ja">北斎漫画</dc:title>
          <dc:title xml:lang="en">Hokusai's Sketches</dc:title>
          <dc:creator>Katsushika, Hokusai, 1760-1849</dc:creator>
          <dc:subject xml:lang="en">daily life</dc:subject>
          <dc:subject xml:lang="en">animals</dc:subject>
          <dc:description xml:lang="en">The first of fifteen volumes of woodblock-printed sketches of people, animals, plants and scenery.</dc:description>
          <dc:date>1814</dc:date>
          <dc:type>Image</dc:type>
          <dc:type xml:lang="en">book</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/hokusai-manga</dc:identifier>
          <dc:identifier>https://library.example.org/files/hokusai-manga.pdf</dc:identifier>
          <dc:language>ja</dc:language>
          <dc:coverage xml:lang="en">Nagoya</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:dialogo</identifier>
        <datestamp>2024-03-08</datestamp>
        <setSpec>books</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="it">Dialogo sopra i due massimi sistemi del mondo</dc:title>
          <dc:title xml:lang="en">Dialogue Concerning the Two Chief World Systems</dc:title>
          <dc:creator>Galilei, Galileo, 1564-1642</dc:creator>
          <dc:subject xml:lang="en">astronomy</dc:subject>
          <dc:subject xml:lang="en">science</dc:subject>
          <dc:description xml:lang="en">Three speakers weigh the Copernican system against the Ptolemaic over four days.</dc:description>
          <dc:date>1632</dc:date>
          <dc:type>Text</dc:type>
          <dc:type xml:lang="en">book</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/dialogo</dc:identifier>
          <dc:identifier>https://library.example.org/files/dialogo.pdf</dc:identifier>
          <!-- Deliberate fault: a language name for a code. -->
          <dc:language>Italian</dc:language>
          <dc:coverage xml:lang="en">Florence</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.org:max-havelaar</identifier>
        <datestamp>2024-03-09</datestamp>
        <setSpec>books</setSpec>
      </header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="nl">Max Havelaar, of de koffij-veilingen der Nederlandsche Handel-Maatschappij</dc:title>
          <dc:title xml:lang="en">Max Havelaar, or the Coffee Auctions of the Dutch Trading Company</dc:title>
          <dc:creator>Multatuli, 1820-1887</dc:creator>
          <dc:subject xml:lang="en">novels</dc:subject>
          <dc:subject xml:lang="en">colonialism</dc:subject>
          <dc:description xml:lang="en">A novel that denounces the abuses of Dutch colonial rule on Java.</dc:description>
          <dc:date>1860</dc:date>
          <dc:type>Text</dc:type>
          <dc:type xml:lang="en">book</dc:type>
          <dc:format>application/pdf</dc:format>
          <dc:identifier>https://library.example.org/record/max-havelaar</dc:identifier>
          <dc:identifier>https://library.example.org/files/max-havelaar.pdf</dc:identifier>
          <dc:language>nl</dc:language>
          <dc:coverage xml:lang="en">Amsterdam</dc:coverage>
          <dc:rights>http://creativecommons.org/publicdomain/mark/1.0/</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <resumptionToken completeListSize="17" cursor="0">page-2</resumptionToken>
  </ListRecords>
</OAI-PMH>
