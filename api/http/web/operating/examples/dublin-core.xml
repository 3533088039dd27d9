<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
    xmlns:dc="http://purl.org/dc/elements/1.1/">
  <dc:title>Sidereus nuncius</dc:title>
  <dc:creator>Galilei, Galileo, 1564-1642</dc:creator>
  <dc:date>1610</dc:date>
  <dc:type>Text</dc:type>
  <dc:language>la</dc:language>
  <dc:identifier>https://example.org/sidereus-nuncius</dc:identifier>
</oai_dc:dc>
