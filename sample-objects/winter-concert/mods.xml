<?xml version="1.0" encoding="UTF-8"?>
<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink"
      xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" version="3.8"
      xsi:schemaLocation="http://www.loc.gov/mods/v3 http://www.loc.gov/standards/mods/v3/mods-3-8.xsd">
  <titleInfo>
    <nonSort xml:space="preserve">A </nonSort>
    <title>Winter Concert</title>
  </titleInfo>
  <name type="corporate">
    <namePart>Recto Sample Ensemble</namePart>
    <role>
      <roleTerm type="text" authority="marcrelator">Performer</roleTerm>
      <roleTerm type="code" authority="marcrelator">prf</roleTerm>
    </role>
  </name>
  <typeOfResource>sound recording-musical</typeOfResource>
  <genre>Concert recordings</genre>
  <originInfo eventType="production">
    <place>
      <placeTerm type="text">Sampleton</placeTerm>
    </place>
    <dateCaptured encoding="w3cdtf" keyDate="yes">1956-12-21</dateCaptured>
  </originInfo>
  <physicalDescription>
    <form authority="marcform">electronic</form>
    <extent>2 sides (1 min., 6 sec.) : mono + 1 programme (4 pages)</extent>
    <internetMediaType>audio/flac</internetMediaType>
    <internetMediaType>image/jpeg</internetMediaType>
    <digitalOrigin>born digital</digitalOrigin>
  </physicalDescription>
  <abstract>A midwinter concert for flute, cello, harp and celesta, with its printed programme. It has two works, Two Frost Pictures and Lantern Suite. The first movement of the suite begins on side A and ends on side B.</abstract>
  <note>A made-up sample for Recto. No such concert took place; the ensemble, the place and the date are imaginary. The words, music and ornament were made for this sample by a language model, and every instrument is synthesised.</note>
  <note type="venue">The Town Hall</note>
  <subject>
    <topic>Concerts</topic>
  </subject>
  <subject>
    <topic>Chamber music</topic>
  </subject>
  <subject>
    <topic>Winter</topic>
  </subject>
  <identifier type="local">winter-concert</identifier>
  <accessCondition type="use and reproduction" xlink:href="http://creativecommons.org/publicdomain/zero/1.0/">CC0 1.0 Universal</accessCondition>
  <recordInfo>
    <recordContentSource>Recto</recordContentSource>
    <recordIdentifier>winter-concert</recordIdentifier>
    <languageOfCataloging>
      <languageTerm type="code" authority="iso639-2b">eng</languageTerm>
    </languageOfCataloging>
  </recordInfo>
</mods>
