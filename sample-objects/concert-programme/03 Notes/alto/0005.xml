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
      <String HPOS="687" VPOS="122" WIDTH="69" HEIGHT="21" CONTENT="THE"/>
      <SP/>
      <String HPOS="775" VPOS="123" WIDTH="235" HEIGHT="20" CONTENT="PROGRAMME"/>
     </TextLine>
     <TextLine HPOS="624" VPOS="221" WIDTH="253" HEIGHT="42">
      <String HPOS="624" VPOS="223" WIDTH="49" HEIGHT="40" CONTENT="II."/>
      <SP/>
      <String HPOS="692" VPOS="221" WIDTH="185" HEIGHT="42" CONTENT="Siciliana"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="319" WIDTH="1139" HEIGHT="52">
      <String HPOS="181" VPOS="319" WIDTH="79" HEIGHT="37" CONTENT="The"/>
      <SP/>
      <String HPOS="281" VPOS="319" WIDTH="88" HEIGHT="37" CONTENT="slow"/>
      <SP/>
      <String HPOS="389" VPOS="331" WIDTH="210" HEIGHT="25" CONTENT="movement"/>
      <SP/>
      <String HPOS="619" VPOS="323" WIDTH="26" HEIGHT="33" CONTENT="is"/>
      <SP/>
      <String HPOS="667" VPOS="334" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="705" VPOS="319" WIDTH="148" HEIGHT="52" CONTENT="rocking"/>
      <SP/>
      <String HPOS="873" VPOS="324" WIDTH="49" HEIGHT="32" CONTENT="air"/>
      <SP/>
      <String HPOS="942" VPOS="324" WIDTH="36" HEIGHT="32" CONTENT="in"/>
      <SP/>
      <String HPOS="1000" VPOS="321" WIDTH="35" HEIGHT="35" CONTENT="D"/>
      <SP/>
      <String HPOS="1057" VPOS="324" WIDTH="131" HEIGHT="39" CONTENT="minor,"/>
      <SP/>
      <String HPOS="1210" VPOS="319" WIDTH="110" HEIGHT="37" CONTENT="heard"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="390" WIDTH="756" HEIGHT="51">
      <String HPOS="181" VPOS="390" WIDTH="76" HEIGHT="37" CONTENT="first"/>
      <SP/>
      <String HPOS="269" VPOS="390" WIDTH="97" HEIGHT="37" CONTENT="from"/>
      <SP/>
      <String HPOS="380" VPOS="390" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="454" VPOS="390" WIDTH="144" HEIGHT="37" CONTENT="clarinet"/>
      <SP/>
      <String HPOS="611" VPOS="405" WIDTH="83" HEIGHT="22" CONTENT="over"/>
      <SP/>
      <String HPOS="706" VPOS="405" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="737" VPOS="390" WIDTH="97" HEIGHT="51" CONTENT="plain"/>
      <SP/>
      <String HPOS="848" VPOS="390" WIDTH="89" HEIGHT="37" CONTENT="bass:"/>
     </TextLine>
     <TextLine HPOS="572" VPOS="624" WIDTH="357" HEIGHT="29">
      <String HPOS="572" VPOS="625" WIDTH="47" HEIGHT="24" CONTENT="No."/>
      <SP/>
      <String HPOS="630" VPOS="634" WIDTH="20" HEIGHT="15" CONTENT="2."/>
      <SP/>
      <String HPOS="665" VPOS="624" WIDTH="49" HEIGHT="25" CONTENT="The"/>
      <SP/>
      <String HPOS="723" VPOS="627" WIDTH="44" HEIGHT="26" CONTENT="air,"/>
      <SP/>
      <String HPOS="779" VPOS="634" WIDTH="26" HEIGHT="15" CONTENT="as"/>
      <SP/>
      <String HPOS="815" VPOS="627" WIDTH="20" HEIGHT="22" CONTENT="it"/>
      <SP/>
      <String HPOS="842" VPOS="624" WIDTH="87" HEIGHT="25" CONTENT="sounds"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="714" WIDTH="1139" HEIGHT="52">
      <String HPOS="181" VPOS="714" WIDTH="79" HEIGHT="37" CONTENT="The"/>
      <SP/>
      <String HPOS="283" VPOS="714" WIDTH="140" HEIGHT="51" CONTENT="piccolo"/>
      <SP/>
      <String HPOS="447" VPOS="726" WIDTH="135" HEIGHT="39" CONTENT="repeats"/>
      <SP/>
      <String HPOS="606" VPOS="719" WIDTH="27" HEIGHT="32" CONTENT="it"/>
      <SP/>
      <String HPOS="655" VPOS="714" WIDTH="111" HEIGHT="51" CONTENT="softly,"/>
      <SP/>
      <String HPOS="791" VPOS="719" WIDTH="37" HEIGHT="32" CONTENT="in"/>
      <SP/>
      <String HPOS="852" VPOS="729" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="891" VPOS="714" WIDTH="129" HEIGHT="52" CONTENT="gentle,"/>
      <SP/>
      <String HPOS="1044" VPOS="714" WIDTH="117" HEIGHT="37" CONTENT="rather"/>
      <SP/>
      <String HPOS="1183" VPOS="714" WIDTH="137" HEIGHT="38" CONTENT="hollow"/>
     </TextLine>
     <TextLine HPOS="180" VPOS="785" WIDTH="1139" HEIGHT="51">
      <String HPOS="180" VPOS="790" WIDTH="99" HEIGHT="32" CONTENT="voice"/>
      <SP/>
      <String HPOS="293" VPOS="785" WIDTH="78" HEIGHT="37" CONTENT="that"/>
      <SP/>
      <String HPOS="383" VPOS="790" WIDTH="27" HEIGHT="32" CONTENT="it"/>
      <SP/>
      <String HPOS="423" VPOS="790" WIDTH="26" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="464" VPOS="785" WIDTH="108" HEIGHT="51" CONTENT="rarely"/>
      <SP/>
      <String HPOS="585" VPOS="785" WIDTH="106" HEIGHT="37" CONTENT="asked"/>
      <SP/>
      <String HPOS="704" VPOS="797" WIDTH="39" HEIGHT="25" CONTENT="to"/>
      <SP/>
      <String HPOS="756" VPOS="800" WIDTH="72" HEIGHT="22" CONTENT="use."/>
      <SP/>
      <String HPOS="843" VPOS="785" WIDTH="79" HEIGHT="37" CONTENT="The"/>
      <SP/>
      <String HPOS="935" VPOS="785" WIDTH="157" HEIGHT="37" CONTENT="bassoon"/>
      <SP/>
      <String HPOS="1106" VPOS="785" WIDTH="61" HEIGHT="37" CONTENT="has"/>
      <SP/>
      <String HPOS="1182" VPOS="785" WIDTH="59" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="1255" VPOS="785" WIDTH="64" HEIGHT="37" CONTENT="last"/>
     </TextLine>
     <TextLine HPOS="180" VPOS="856" WIDTH="1140" HEIGHT="44">
      <String HPOS="180" VPOS="856" WIDTH="114" HEIGHT="44" CONTENT="word,"/>
      <SP/>
      <String HPOS="310" VPOS="856" WIDTH="73" HEIGHT="38" CONTENT="and"/>
      <SP/>
      <String HPOS="398" VPOS="870" WIDTH="49" HEIGHT="23" CONTENT="on"/>
      <SP/>
      <String HPOS="464" VPOS="856" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="539" VPOS="856" WIDTH="85" HEIGHT="37" CONTENT="final"/>
      <SP/>
      <String HPOS="640" VPOS="856" WIDTH="113" HEIGHT="37" CONTENT="chord"/>
      <SP/>
      <String HPOS="768" VPOS="856" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="844" VPOS="856" WIDTH="145" HEIGHT="37" CONTENT="clarinet"/>
      <SP/>
      <String HPOS="1004" VPOS="868" WIDTH="102" HEIGHT="25" CONTENT="turns"/>
      <SP/>
      <String HPOS="1122" VPOS="856" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="1198" VPOS="860" WIDTH="122" HEIGHT="33" CONTENT="minor"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="927" WIDTH="838" HEIGHT="51">
      <String HPOS="181" VPOS="932" WIDTH="80" HEIGHT="32" CONTENT="into"/>
      <SP/>
      <String HPOS="274" VPOS="932" WIDTH="123" HEIGHT="46" CONTENT="major,"/>
      <SP/>
      <String HPOS="411" VPOS="927" WIDTH="67" HEIGHT="37" CONTENT="like"/>
      <SP/>
      <String HPOS="492" VPOS="942" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="523" VPOS="927" WIDTH="97" HEIGHT="51" CONTENT="lamp"/>
      <SP/>
      <String HPOS="634" VPOS="927" WIDTH="133" HEIGHT="37" CONTENT="carried"/>
      <SP/>
      <String HPOS="779" VPOS="931" WIDTH="79" HEIGHT="33" CONTENT="into"/>
      <SP/>
      <String HPOS="872" VPOS="942" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="903" VPOS="942" WIDTH="116" HEIGHT="22" CONTENT="room."/>
     </TextLine>
     <TextLine HPOS="679" VPOS="1049" WIDTH="143" HEIGHT="57">
      <String HPOS="679" VPOS="1049" WIDTH="69" HEIGHT="40" CONTENT="IIL."/>
      <SP/>
      <String HPOS="760" VPOS="1049" WIDTH="62" HEIGHT="57" CONTENT="Jig"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1145" WIDTH="1014" HEIGHT="52">
      <String HPOS="181" VPOS="1145" WIDTH="79" HEIGHT="37" CONTENT="The"/>
      <SP/>
      <String HPOS="274" VPOS="1145" WIDTH="104" HEIGHT="37" CONTENT="finale"/>
      <SP/>
      <String HPOS="392" VPOS="1157" WIDTH="67" HEIGHT="25" CONTENT="sets"/>
      <SP/>
      <String HPOS="473" VPOS="1157" WIDTH="67" HEIGHT="25" CONTENT="out"/>
      <SP/>
      <String HPOS="553" VPOS="1160" WIDTH="34" HEIGHT="22" CONTENT="as"/>
      <SP/>
      <String HPOS="601" VPOS="1145" WIDTH="142" HEIGHT="52" CONTENT="though"/>
      <SP/>
      <String HPOS="757" VPOS="1150" WIDTH="26" HEIGHT="32" CONTENT="it"/>
      <SP/>
      <String HPOS="796" VPOS="1157" WIDTH="123" HEIGHT="25" CONTENT="meant"/>
      <SP/>
      <String HPOS="932" VPOS="1157" WIDTH="39" HEIGHT="25" CONTENT="to"/>
      <SP/>
      <String HPOS="984" VPOS="1145" WIDTH="44" HEIGHT="37" CONTENT="be"/>
      <SP/>
      <String HPOS="1042" VPOS="1160" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="1072" VPOS="1145" WIDTH="123" HEIGHT="52" CONTENT="fugue:"/>
     </TextLine>
     <TextLine HPOS="514" VPOS="1417" WIDTH="475" HEIGHT="35">
      <String HPOS="514" VPOS="1418" WIDTH="46" HEIGHT="24" CONTENT="No."/>
      <SP/>
      <String HPOS="570" VPOS="1427" WIDTH="18" HEIGHT="21" CONTENT="3."/>
      <SP/>
      <String HPOS="604" VPOS="1417" WIDTH="49" HEIGHT="25" CONTENT="The"/>
      <SP/>
      <String HPOS="663" VPOS="1417" WIDTH="94" HEIGHT="25" CONTENT="bassoon"/>
      <SP/>
      <String HPOS="764" VPOS="1424" WIDTH="104" HEIGHT="28" CONTENT="proposes"/>
      <SP/>
      <String HPOS="877" VPOS="1427" WIDTH="15" HEIGHT="15" CONTENT="a"/>
      <SP/>
      <String HPOS="901" VPOS="1417" WIDTH="88" HEIGHT="34" CONTENT="subject"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1507" WIDTH="1139" HEIGHT="52">
      <String HPOS="181" VPOS="1507" WIDTH="91" HEIGHT="37" CONTENT="Each"/>
      <SP/>
      <String HPOS="286" VPOS="1512" WIDTH="220" HEIGHT="32" CONTENT="instrument"/>
      <SP/>
      <String HPOS="520" VPOS="1507" WIDTH="95" HEIGHT="37" CONTENT="takes"/>
      <SP/>
      <String HPOS="629" VPOS="1522" WIDTH="51" HEIGHT="36" CONTENT="up"/>
      <SP/>
      <String HPOS="694" VPOS="1507" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="768" VPOS="1507" WIDTH="136" HEIGHT="51" CONTENT="subject"/>
      <SP/>
      <String HPOS="917" VPOS="1512" WIDTH="37" HEIGHT="32" CONTENT="in"/>
      <SP/>
      <String HPOS="968" VPOS="1519" WIDTH="96" HEIGHT="32" CONTENT="turn,"/>
      <SP/>
      <String HPOS="1079" VPOS="1507" WIDTH="68" HEIGHT="37" CONTENT="but"/>
      <SP/>
      <String HPOS="1160" VPOS="1507" WIDTH="160" HEIGHT="52" CONTENT="learning"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1578" WIDTH="1139" HEIGHT="52">
      <String HPOS="181" VPOS="1583" WIDTH="27" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="227" VPOS="1593" WIDTH="93" HEIGHT="22" CONTENT="soon"/>
      <SP/>
      <String HPOS="339" VPOS="1578" WIDTH="184" HEIGHT="52" CONTENT="forgotten"/>
      <SP/>
      <String HPOS="543" VPOS="1583" WIDTH="36" HEIGHT="32" CONTENT="in"/>
      <SP/>
      <String HPOS="599" VPOS="1593" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="636" VPOS="1590" WIDTH="155" HEIGHT="39" CONTENT="country"/>
      <SP/>
      <String HPOS="809" VPOS="1578" WIDTH="111" HEIGHT="38" CONTENT="dance"/>
      <SP/>
      <String HPOS="940" VPOS="1592" WIDTH="82" HEIGHT="23" CONTENT="over"/>
      <SP/>
      <String HPOS="1041" VPOS="1593" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="1078" VPOS="1578" WIDTH="124" HEIGHT="37" CONTENT="drone."/>
      <SP/>
      <String HPOS="1222" VPOS="1580" WIDTH="98" HEIGHT="35" CONTENT="Near"/>
     </TextLine>
     <TextLine HPOS="182" VPOS="1649" WIDTH="1135" HEIGHT="51">
      <String HPOS="182" VPOS="1649" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="255" VPOS="1649" WIDTH="73" HEIGHT="37" CONTENT="end"/>
      <SP/>
      <String HPOS="340" VPOS="1649" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="414" VPOS="1661" WIDTH="88" HEIGHT="25" CONTENT="tune"/>
      <SP/>
      <String HPOS="515" VPOS="1649" WIDTH="75" HEIGHT="37" CONTENT="falls"/>
      <SP/>
      <String HPOS="605" VPOS="1661" WIDTH="38" HEIGHT="25" CONTENT="to"/>
      <SP/>
      <String HPOS="656" VPOS="1654" WIDTH="114" HEIGHT="46" CONTENT="pieces"/>
      <SP/>
      <String HPOS="784" VPOS="1649" WIDTH="72" HEIGHT="37" CONTENT="and"/>
      <SP/>
      <String HPOS="869" VPOS="1649" WIDTH="98" HEIGHT="37" CONTENT="there"/>
      <SP/>
      <String HPOS="980" VPOS="1654" WIDTH="27" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="1020" VPOS="1664" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="1051" VPOS="1649" WIDTH="63" HEIGHT="37" CONTENT="bar"/>
      <SP/>
      <String HPOS="1127" VPOS="1649" WIDTH="46" HEIGHT="37" CONTENT="of"/>
      <SP/>
      <String HPOS="1180" VPOS="1649" WIDTH="137" HEIGHT="37" CONTENT="silence."/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1720" WIDTH="1069" HEIGHT="38">
      <String HPOS="181" VPOS="1720" WIDTH="79" HEIGHT="37" CONTENT="The"/>
      <SP/>
      <String HPOS="274" VPOS="1720" WIDTH="171" HEIGHT="38" CONTENT="audience"/>
      <SP/>
      <String HPOS="459" VPOS="1725" WIDTH="26" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="499" VPOS="1720" WIDTH="144" HEIGHT="37" CONTENT="advised"/>
      <SP/>
      <String HPOS="656" VPOS="1720" WIDTH="77" HEIGHT="37" CONTENT="that"/>
      <SP/>
      <String HPOS="745" VPOS="1720" WIDTH="85" HEIGHT="37" CONTENT="four"/>
      <SP/>
      <String HPOS="842" VPOS="1720" WIDTH="78" HEIGHT="37" CONTENT="bars"/>
      <SP/>
      <String HPOS="934" VPOS="1734" WIDTH="55" HEIGHT="23" CONTENT="are"/>
      <SP/>
      <String HPOS="1003" VPOS="1720" WIDTH="68" HEIGHT="37" CONTENT="still"/>
      <SP/>
      <String HPOS="1084" VPOS="1732" WIDTH="38" HEIGHT="25" CONTENT="to"/>
      <SP/>
      <String HPOS="1137" VPOS="1735" WIDTH="113" HEIGHT="22" CONTENT="come."/>
     </TextLine>
    </TextBlock>
   </PrintSpace>
  </Page>
 </Layout>
</alto>
