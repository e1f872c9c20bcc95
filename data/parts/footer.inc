<footer><a href="/">Back to the tour</a></footer>
</html>
