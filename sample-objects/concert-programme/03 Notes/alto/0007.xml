<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
 <Description>
  <MeasurementUnit>pixel</MeasurementUnit>
 </Description>
 <Layout>
  <Page ID="page" PHYSICAL_IMG_NR="1" WIDTH="1500" HEIGHT="2200">
   <PrintSpace HPOS="0" VPOS="0" WIDTH="1500" HEIGHT="2200">
    <TextBlock HPOS="0" VPOS="0" WIDTH="1500" HEIGHT="2200" ID="text">
     <TextLine HPOS="484" VPOS="122" WIDTH="526" HEIGHT="21">
      <String HPOS="484" VPOS="123" WIDTH="114" HEIGHT="20" CONTENT="NOTES"/>
      <SP/>
      <String HPOS="619" VPOS="123" WIDTH="48" HEIGHT="20" CONTENT="ON"/>
      <SP/>
      <String HPOS="686" VPOS="122" WIDTH="70" HEIGHT="21" CONTENT="THE"/>
      <SP/>
      <String HPOS="775" VPOS="123" WIDTH="235" HEIGHT="20" CONTENT="PROGRAMME"/>
     </TextLine>
     <TextLine HPOS="554" VPOS="221" WIDTH="391" HEIGHT="43">
      <String HPOS="554" VPOS="223" WIDTH="49" HEIGHT="40" CONTENT="II."/>
      <SP/>
      <String HPOS="620" VPOS="221" WIDTH="91" HEIGHT="42" CONTENT="The"/>
      <SP/>
      <String HPOS="727" VPOS="221" WIDTH="94" HEIGHT="42" CONTENT="Mill"/>
      <SP/>
      <String HPOS="837" VPOS="223" WIDTH="108" HEIGHT="41" CONTENT="Race"/>
     </TextLine>
     <TextLine HPOS="180" VPOS="319" WIDTH="1138" HEIGHT="51">
      <String HPOS="180" VPOS="321" WIDTH="51" HEIGHT="35" CONTENT="At"/>
      <SP/>
      <String HPOS="245" VPOS="334" WIDTH="103" HEIGHT="22" CONTENT="noon"/>
      <SP/>
      <String HPOS="362" VPOS="319" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="435" VPOS="331" WIDTH="129" HEIGHT="25" CONTENT="stream"/>
      <SP/>
      <String HPOS="579" VPOS="323" WIDTH="26" HEIGHT="33" CONTENT="is"/>
      <SP/>
      <String HPOS="618" VPOS="331" WIDTH="69" HEIGHT="39" CONTENT="put"/>
      <SP/>
      <String HPOS="700" VPOS="331" WIDTH="39" HEIGHT="25" CONTENT="to"/>
      <SP/>
      <String HPOS="752" VPOS="319" WIDTH="111" HEIGHT="37" CONTENT="work."/>
      <SP/>
      <String HPOS="878" VPOS="319" WIDTH="79" HEIGHT="37" CONTENT="The"/>
      <SP/>
      <String HPOS="971" VPOS="319" WIDTH="157" HEIGHT="37" CONTENT="bassoon"/>
      <SP/>
      <String HPOS="1142" VPOS="331" WIDTH="102" HEIGHT="25" CONTENT="turns"/>
      <SP/>
      <String HPOS="1258" VPOS="319" WIDTH="60" HEIGHT="37" CONTENT="the"/>
     </TextLine>
     <TextLine HPOS="180" VPOS="390" WIDTH="1140" HEIGHT="44">
      <String HPOS="180" VPOS="390" WIDTH="124" HEIGHT="44" CONTENT="wheel,"/>
      <SP/>
      <String HPOS="326" VPOS="390" WIDTH="84" HEIGHT="37" CONTENT="four"/>
      <SP/>
      <String HPOS="429" VPOS="402" WIDTH="104" HEIGHT="25" CONTENT="notes"/>
      <SP/>
      <String HPOS="553" VPOS="402" WIDTH="39" HEIGHT="25" CONTENT="to"/>
      <SP/>
      <String HPOS="613" VPOS="405" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="651" VPOS="390" WIDTH="214" HEIGHT="44" CONTENT="revolution,"/>
      <SP/>
      <String HPOS="887" VPOS="390" WIDTH="73" HEIGHT="37" CONTENT="and"/>
      <SP/>
      <String HPOS="979" VPOS="390" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="1060" VPOS="390" WIDTH="120" HEIGHT="37" CONTENT="others"/>
      <SP/>
      <String HPOS="1200" VPOS="390" WIDTH="120" HEIGHT="38" CONTENT="throw"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="461" WIDTH="1137" HEIGHT="51">
      <String HPOS="181" VPOS="461" WIDTH="60" HEIGHT="37" CONTENT="off"/>
      <SP/>
      <String HPOS="249" VPOS="475" WIDTH="103" HEIGHT="37" CONTENT="spray"/>
      <SP/>
      <String HPOS="366" VPOS="466" WIDTH="37" HEIGHT="32" CONTENT="in"/>
      <SP/>
      <String HPOS="418" VPOS="461" WIDTH="104" HEIGHT="37" CONTENT="scales"/>
      <SP/>
      <String HPOS="537" VPOS="461" WIDTH="78" HEIGHT="37" CONTENT="that"/>
      <SP/>
      <String HPOS="630" VPOS="461" WIDTH="101" HEIGHT="37" CONTENT="chase"/>
      <SP/>
      <String HPOS="746" VPOS="476" WIDTH="70" HEIGHT="22" CONTENT="one"/>
      <SP/>
      <String HPOS="832" VPOS="461" WIDTH="152" HEIGHT="37" CONTENT="another"/>
      <SP/>
      <String HPOS="999" VPOS="461" WIDTH="186" HEIGHT="38" CONTENT="downhill."/>
      <SP/>
      <String HPOS="1201" VPOS="461" WIDTH="117" HEIGHT="37" CONTENT="There"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="532" WIDTH="1137" HEIGHT="52">
      <String HPOS="181" VPOS="537" WIDTH="27" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="224" VPOS="532" WIDTH="125" HEIGHT="51" CONTENT="hardly"/>
      <SP/>
      <String HPOS="364" VPOS="547" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="398" VPOS="532" WIDTH="97" HEIGHT="51" CONTENT="place"/>
      <SP/>
      <String HPOS="512" VPOS="544" WIDTH="39" HEIGHT="25" CONTENT="to"/>
      <SP/>
      <String HPOS="567" VPOS="532" WIDTH="156" HEIGHT="37" CONTENT="breathe."/>
      <SP/>
      <String HPOS="740" VPOS="533" WIDTH="51" HEIGHT="36" CONTENT="At"/>
      <SP/>
      <String HPOS="808" VPOS="532" WIDTH="59" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="883" VPOS="532" WIDTH="124" HEIGHT="52" CONTENT="height"/>
      <SP/>
      <String HPOS="1023" VPOS="532" WIDTH="46" HEIGHT="37" CONTENT="of"/>
      <SP/>
      <String HPOS="1078" VPOS="532" WIDTH="61" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="1155" VPOS="546" WIDTH="163" HEIGHT="23" CONTENT="commo-"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="603" WIDTH="1139" HEIGHT="44">
      <String HPOS="181" VPOS="608" WIDTH="79" HEIGHT="32" CONTENT="tion"/>
      <SP/>
      <String HPOS="283" VPOS="603" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="365" VPOS="603" WIDTH="106" HEIGHT="37" CONTENT="sluice"/>
      <SP/>
      <String HPOS="494" VPOS="608" WIDTH="26" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="543" VPOS="603" WIDTH="94" HEIGHT="44" CONTENT="shut,"/>
      <SP/>
      <String HPOS="661" VPOS="603" WIDTH="72" HEIGHT="37" CONTENT="and"/>
      <SP/>
      <String HPOS="754" VPOS="603" WIDTH="61" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="836" VPOS="603" WIDTH="113" HEIGHT="37" CONTENT="wheel"/>
      <SP/>
      <String HPOS="972" VPOS="603" WIDTH="113" HEIGHT="44" CONTENT="slows,"/>
      <SP/>
      <String HPOS="1109" VPOS="603" WIDTH="116" HEIGHT="37" CONTENT="creaks"/>
      <SP/>
      <String HPOS="1247" VPOS="603" WIDTH="73" HEIGHT="37" CONTENT="and"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="674" WIDTH="316" HEIGHT="52">
      <String HPOS="181" VPOS="674" WIDTH="122" HEIGHT="38" CONTENT="stands"/>
      <SP/>
      <String HPOS="316" VPOS="674" WIDTH="181" HEIGHT="52" CONTENT="dripping."/>
     </TextLine>
     <TextLine HPOS="507" VPOS="793" WIDTH="487" HEIGHT="44">
      <String HPOS="507" VPOS="796" WIDTH="70" HEIGHT="40" CONTENT="III."/>
      <SP/>
      <String HPOS="595" VPOS="793" WIDTH="205" HEIGHT="44" CONTENT="Swallows"/>
      <SP/>
      <String HPOS="817" VPOS="808" WIDTH="40" HEIGHT="28" CONTENT="at"/>
      <SP/>
      <String HPOS="872" VPOS="794" WIDTH="122" HEIGHT="43" CONTENT="Dusk"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="892" WIDTH="1137" HEIGHT="52">
      <String HPOS="181" VPOS="892" WIDTH="79" HEIGHT="37" CONTENT="The"/>
      <SP/>
      <String HPOS="279" VPOS="897" WIDTH="88" HEIGHT="32" CONTENT="river"/>
      <SP/>
      <String HPOS="384" VPOS="892" WIDTH="121" HEIGHT="37" CONTENT="theme"/>
      <SP/>
      <String HPOS="524" VPOS="904" WIDTH="139" HEIGHT="25" CONTENT="returns"/>
      <SP/>
      <String HPOS="682" VPOS="897" WIDTH="37" HEIGHT="32" CONTENT="in"/>
      <SP/>
      <String HPOS="737" VPOS="892" WIDTH="61" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="816" VPOS="897" WIDTH="123" HEIGHT="47" CONTENT="major,"/>
      <SP/>
      <String HPOS="958" VPOS="892" WIDTH="116" HEIGHT="37" CONTENT="broad"/>
      <SP/>
      <String HPOS="1091" VPOS="892" WIDTH="73" HEIGHT="37" CONTENT="and"/>
      <SP/>
      <String HPOS="1181" VPOS="892" WIDTH="137" HEIGHT="37" CONTENT="unhur-"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="963" WIDTH="1139" HEIGHT="51">
      <String HPOS="181" VPOS="963" WIDTH="75" HEIGHT="37" CONTENT="ried"/>
      <SP/>
      <String HPOS="271" VPOS="977" WIDTH="86" HEIGHT="23" CONTENT="now"/>
      <SP/>
      <String HPOS="372" VPOS="963" WIDTH="78" HEIGHT="37" CONTENT="that"/>
      <SP/>
      <String HPOS="465" VPOS="963" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="541" VPOS="978" WIDTH="56" HEIGHT="22" CONTENT="sea"/>
      <SP/>
      <String HPOS="612" VPOS="968" WIDTH="26" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="654" VPOS="977" WIDTH="93" HEIGHT="23" CONTENT="near."/>
      <SP/>
      <String HPOS="765" VPOS="965" WIDTH="97" HEIGHT="35" CONTENT="Over"/>
      <SP/>
      <String HPOS="877" VPOS="968" WIDTH="27" HEIGHT="32" CONTENT="it"/>
      <SP/>
      <String HPOS="920" VPOS="963" WIDTH="59" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="995" VPOS="963" WIDTH="140" HEIGHT="51" CONTENT="piccolo"/>
      <SP/>
      <String HPOS="1151" VPOS="963" WIDTH="80" HEIGHT="51" CONTENT="dips"/>
      <SP/>
      <String HPOS="1247" VPOS="963" WIDTH="73" HEIGHT="37" CONTENT="and"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1034" WIDTH="1137" HEIGHT="52">
      <String HPOS="181" VPOS="1034" WIDTH="116" HEIGHT="37" CONTENT="circles"/>
      <SP/>
      <String HPOS="315" VPOS="1039" WIDTH="38" HEIGHT="32" CONTENT="in"/>
      <SP/>
      <String HPOS="371" VPOS="1034" WIDTH="101" HEIGHT="37" CONTENT="short"/>
      <SP/>
      <String HPOS="489" VPOS="1034" WIDTH="130" HEIGHT="52" CONTENT="flights,"/>
      <SP/>
      <String HPOS="639" VPOS="1048" WIDTH="105" HEIGHT="23" CONTENT="never"/>
      <SP/>
      <String HPOS="761" VPOS="1039" WIDTH="101" HEIGHT="33" CONTENT="twice"/>
      <SP/>
      <String HPOS="881" VPOS="1034" WIDTH="98" HEIGHT="44" CONTENT="alike;"/>
      <SP/>
      <String HPOS="999" VPOS="1039" WIDTH="27" HEIGHT="32" CONTENT="it"/>
      <SP/>
      <String HPOS="1043" VPOS="1039" WIDTH="27" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="1088" VPOS="1034" WIDTH="70" HEIGHT="37" CONTENT="this"/>
      <SP/>
      <String HPOS="1176" VPOS="1048" WIDTH="142" HEIGHT="38" CONTENT="passage"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1105" WIDTH="757" HEIGHT="52">
      <String HPOS="181" VPOS="1105" WIDTH="78" HEIGHT="37" CONTENT="that"/>
      <SP/>
      <String HPOS="272" VPOS="1105" WIDTH="188" HEIGHT="52" CONTENT="suggested"/>
      <SP/>
      <String HPOS="472" VPOS="1105" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="546" VPOS="1105" WIDTH="122" HEIGHT="52" CONTENT="design"/>
      <SP/>
      <String HPOS="682" VPOS="1119" WIDTH="50" HEIGHT="23" CONTENT="on"/>
      <SP/>
      <String HPOS="746" VPOS="1119" WIDTH="69" HEIGHT="23" CONTENT="our"/>
      <SP/>
      <String HPOS="827" VPOS="1120" WIDTH="111" HEIGHT="22" CONTENT="cover."/>
     </TextLine>
     <TextLine HPOS="238" VPOS="1176" WIDTH="1079" HEIGHT="52">
      <String HPOS="238" VPOS="1178" WIDTH="84" HEIGHT="35" CONTENT="One"/>
      <SP/>
      <String HPOS="335" VPOS="1176" WIDTH="48" HEIGHT="51" CONTENT="by"/>
      <SP/>
      <String HPOS="395" VPOS="1190" WIDTH="71" HEIGHT="23" CONTENT="one"/>
      <SP/>
      <String HPOS="480" VPOS="1176" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="554" VPOS="1181" WIDTH="236" HEIGHT="32" CONTENT="instruments"/>
      <SP/>
      <String HPOS="804" VPOS="1176" WIDTH="58" HEIGHT="37" CONTENT="fall"/>
      <SP/>
      <String HPOS="876" VPOS="1176" WIDTH="114" HEIGHT="44" CONTENT="silent,"/>
      <SP/>
      <String HPOS="1005" VPOS="1176" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="1079" VPOS="1176" WIDTH="140" HEIGHT="52" CONTENT="highest"/>
      <SP/>
      <String HPOS="1232" VPOS="1176" WIDTH="85" HEIGHT="44" CONTENT="first,"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1247" WIDTH="1139" HEIGHT="52">
      <String HPOS="181" VPOS="1247" WIDTH="94" HEIGHT="37" CONTENT="until"/>
      <SP/>
      <String HPOS="290" VPOS="1247" WIDTH="157" HEIGHT="52" CONTENT="nothing"/>
      <SP/>
      <String HPOS="461" VPOS="1252" WIDTH="26" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="502" VPOS="1247" WIDTH="60" HEIGHT="37" CONTENT="left"/>
      <SP/>
      <String HPOS="576" VPOS="1247" WIDTH="68" HEIGHT="38" CONTENT="but"/>
      <SP/>
      <String HPOS="659" VPOS="1247" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="734" VPOS="1259" WIDTH="86" HEIGHT="25" CONTENT="note"/>
      <SP/>
      <String HPOS="835" VPOS="1247" WIDTH="89" HEIGHT="38" CONTENT="with"/>
      <SP/>
      <String HPOS="938" VPOS="1247" WIDTH="119" HEIGHT="38" CONTENT="which"/>
      <SP/>
      <String HPOS="1072" VPOS="1247" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="1148" VPOS="1251" WIDTH="172" HEIGHT="48" CONTENT="morning"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1318" WIDTH="1137" HEIGHT="52">
      <String HPOS="181" VPOS="1318" WIDTH="125" HEIGHT="52" CONTENT="began."/>
      <SP/>
      <String HPOS="328" VPOS="1320" WIDTH="32" HEIGHT="35" CONTENT="It"/>
      <SP/>
      <String HPOS="380" VPOS="1322" WIDTH="26" HEIGHT="33" CONTENT="is"/>
      <SP/>
      <String HPOS="426" VPOS="1330" WIDTH="39" HEIGHT="25" CONTENT="to"/>
      <SP/>
      <String HPOS="485" VPOS="1318" WIDTH="45" HEIGHT="37" CONTENT="be"/>
      <SP/>
      <String HPOS="549" VPOS="1318" WIDTH="94" HEIGHT="44" CONTENT="held,"/>
      <SP/>
      <String HPOS="664" VPOS="1333" WIDTH="74" HEIGHT="36" CONTENT="says"/>
      <SP/>
      <String HPOS="758" VPOS="1318" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="839" VPOS="1332" WIDTH="107" HEIGHT="30" CONTENT="score,"/>
      <SP/>
      <String HPOS="968" VPOS="1318" WIDTH="56" HEIGHT="37" CONTENT="for"/>
      <SP/>
      <String HPOS="1043" VPOS="1333" WIDTH="34" HEIGHT="22" CONTENT="as"/>
      <SP/>
      <String HPOS="1097" VPOS="1318" WIDTH="88" HEIGHT="52" CONTENT="long"/>
      <SP/>
      <String HPOS="1203" VPOS="1333" WIDTH="35" HEIGHT="22" CONTENT="as"/>
      <SP/>
      <String HPOS="1258" VPOS="1318" WIDTH="60" HEIGHT="37" CONTENT="the"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1389" WIDTH="192" HEIGHT="52">
      <String HPOS="181" VPOS="1389" WIDTH="89" HEIGHT="52" CONTENT="light"/>
      <SP/>
      <String HPOS="282" VPOS="1389" WIDTH="91" HEIGHT="37" CONTENT="lasts."/>
     </TextLine>
     <TextLine HPOS="400" VPOS="1687" WIDTH="700" HEIGHT="48">
      <String HPOS="400" VPOS="1694" WIDTH="29" HEIGHT="34" CONTENT="2"/>
      <SP/>
      <String HPOS="475" VPOS="1687" WIDTH="110" HEIGHT="48" CONTENT="PD)"/>
      <SP/>
      <String HPOS="915" VPOS="1687" WIDTH="185" HEIGHT="48" CONTENT="EEC"/>
     </TextLine>
    </TextBlock>
   </PrintSpace>
  </Page>
 </Layout>
</alto>
