<?xml version="1.0" encoding="UTF-8"?>
<!-- The works are real; the Sample Picture Gallery and its URLs are not. -->
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
  <url><loc>https://gallery.example.org/milkmaid.html</loc></url>
  <url><loc>https://gallery.example.org/fighting-temeraire.html</loc></url>
  <url><loc>https://gallery.example.org/impression-sunrise.html</loc></url>
  <url><loc>https://gallery.example.org/hunters-in-the-snow.html</loc></url>
</urlset>
