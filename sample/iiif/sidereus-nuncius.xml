<?xml version="1.0" encoding="UTF-8"?>
<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
  <dc:title xml:lang="la">Sidereus nuncius</dc:title>
  <dc:title xml:lang="en">The Starry Messenger</dc:title>
  <dc:creator>Galilei, Galileo, 1564-1642</dc:creator>
  <dc:publisher>Tommaso Baglioni</dc:publisher>
  <dc:date>1610</dc:date>
  <dc:type xml:lang="en">book</dc:type>
  <dc:language>la</dc:language>
  <dc:subject xml:lang="en">Astronomy</dc:subject>
  <dc:subject xml:lang="en">Moons of Jupiter</dc:subject>
</oai_dc:dc>
