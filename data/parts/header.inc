<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title><!--#echo var="title" --></title>
<link rel="stylesheet" href="/style.css">
<link rel="icon" href="/icon.svg">
<header>
  <p class="brand"><a href="/">sreserve</a></p>
  <h1><!--#echo var="title" --></h1>
</header>
