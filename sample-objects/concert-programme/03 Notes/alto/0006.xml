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
     <TextLine HPOS="406" VPOS="367" WIDTH="687" HEIGHT="63">
      <String HPOS="406" VPOS="367" WIDTH="197" HEIGHT="63" CONTENT="Three"/>
      <SP/>
      <String HPOS="626" VPOS="371" WIDTH="182" HEIGHT="59" CONTENT="River"/>
      <SP/>
      <String HPOS="829" VPOS="371" WIDTH="264" HEIGHT="59" CONTENT="Pictures"/>
     </TextLine>
     <TextLine HPOS="375" VPOS="507" WIDTH="943" HEIGHT="60">
      <String HPOS="375" VPOS="520" WIDTH="101" HEIGHT="28" CONTENT="THESE"/>
      <SP/>
      <String HPOS="494" VPOS="515" WIDTH="114" HEIGHT="48" CONTENT="pieces"/>
      <SP/>
      <String HPOS="624" VPOS="511" WIDTH="126" HEIGHT="38" CONTENT="follow"/>
      <SP/>
      <String HPOS="765" VPOS="526" WIDTH="70" HEIGHT="22" CONTENT="one"/>
      <SP/>
      <String HPOS="852" VPOS="523" WIDTH="129" HEIGHT="25" CONTENT="stream"/>
      <SP/>
      <String HPOS="998" VPOS="511" WIDTH="160" HEIGHT="52" CONTENT="through"/>
      <SP/>
      <String HPOS="1161" VPOS="507" WIDTH="20" HEIGHT="60" CONTENT="a"/>
      <SP/>
      <String HPOS="1209" VPOS="511" WIDTH="109" HEIGHT="52" CONTENT="single"/>
     </TextLine>
     <TextLine HPOS="375" VPOS="584" WIDTH="943" HEIGHT="51">
      <String HPOS="375" VPOS="598" WIDTH="161" HEIGHT="23" CONTENT="summer"/>
      <SP/>
      <String HPOS="558" VPOS="584" WIDTH="73" HEIGHT="51" CONTENT="day,"/>
      <SP/>
      <String HPOS="656" VPOS="584" WIDTH="97" HEIGHT="37" CONTENT="from"/>
      <SP/>
      <String HPOS="777" VPOS="584" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="859" VPOS="596" WIDTH="109" HEIGHT="25" CONTENT="water"/>
      <SP/>
      <String HPOS="991" VPOS="584" WIDTH="181" HEIGHT="38" CONTENT="meadows"/>
      <SP/>
      <String HPOS="1196" VPOS="596" WIDTH="38" HEIGHT="25" CONTENT="to"/>
      <SP/>
      <String HPOS="1258" VPOS="584" WIDTH="60" HEIGHT="37" CONTENT="the"/>
     </TextLine>
     <TextLine HPOS="374" VPOS="655" WIDTH="944" HEIGHT="51">
      <String HPOS="374" VPOS="655" WIDTH="161" HEIGHT="37" CONTENT="harbour"/>
      <SP/>
      <String HPOS="553" VPOS="655" WIDTH="89" HEIGHT="38" CONTENT="wall."/>
      <SP/>
      <String HPOS="663" VPOS="655" WIDTH="102" HEIGHT="51" CONTENT="They"/>
      <SP/>
      <String HPOS="784" VPOS="655" WIDTH="58" HEIGHT="37" CONTENT="tell"/>
      <SP/>
      <String HPOS="862" VPOS="670" WIDTH="50" HEIGHT="22" CONTENT="no"/>
      <SP/>
      <String HPOS="931" VPOS="667" WIDTH="103" HEIGHT="39" CONTENT="story,"/>
      <SP/>
      <String HPOS="1055" VPOS="655" WIDTH="73" HEIGHT="37" CONTENT="and"/>
      <SP/>
      <String HPOS="1147" VPOS="655" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="1227" VPOS="655" WIDTH="91" HEIGHT="37" CONTENT="titles"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="726" WIDTH="900" HEIGHT="51">
      <String HPOS="181" VPOS="740" WIDTH="56" HEIGHT="23" CONTENT="are"/>
      <SP/>
      <String HPOS="250" VPOS="726" WIDTH="137" HEIGHT="37" CONTENT="offered"/>
      <SP/>
      <String HPOS="399" VPOS="726" WIDTH="87" HEIGHT="51" CONTENT="only"/>
      <SP/>
      <String HPOS="498" VPOS="741" WIDTH="34" HEIGHT="22" CONTENT="as"/>
      <SP/>
      <String HPOS="546" VPOS="726" WIDTH="114" HEIGHT="51" CONTENT="places"/>
      <SP/>
      <String HPOS="673" VPOS="726" WIDTH="97" HEIGHT="37" CONTENT="from"/>
      <SP/>
      <String HPOS="783" VPOS="726" WIDTH="119" HEIGHT="38" CONTENT="which"/>
      <SP/>
      <String HPOS="916" VPOS="738" WIDTH="39" HEIGHT="25" CONTENT="to"/>
      <SP/>
      <String HPOS="968" VPOS="726" WIDTH="113" HEIGHT="37" CONTENT="listen."/>
     </TextLine>
     <TextLine HPOS="522" VPOS="845" WIDTH="456" HEIGHT="43">
      <String HPOS="522" VPOS="848" WIDTH="29" HEIGHT="40" CONTENT="I."/>
      <SP/>
      <String HPOS="568" VPOS="848" WIDTH="105" HEIGHT="40" CONTENT="Mist"/>
      <SP/>
      <String HPOS="688" VPOS="862" WIDTH="57" HEIGHT="26" CONTENT="on"/>
      <SP/>
      <String HPOS="762" VPOS="845" WIDTH="68" HEIGHT="43" CONTENT="the"/>
      <SP/>
      <String HPOS="845" VPOS="848" WIDTH="133" HEIGHT="40" CONTENT="Water"/>
     </TextLine>
     <TextLine HPOS="180" VPOS="944" WIDTH="1138" HEIGHT="52">
      <String HPOS="180" VPOS="946" WIDTH="35" HEIGHT="35" CONTENT="A"/>
      <SP/>
      <String HPOS="236" VPOS="944" WIDTH="87" HEIGHT="52" CONTENT="long"/>
      <SP/>
      <String HPOS="343" VPOS="956" WIDTH="87" HEIGHT="25" CONTENT="note"/>
      <SP/>
      <String HPOS="452" VPOS="959" WIDTH="50" HEIGHT="22" CONTENT="on"/>
      <SP/>
      <String HPOS="524" VPOS="944" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="605" VPOS="944" WIDTH="157" HEIGHT="37" CONTENT="bassoon"/>
      <SP/>
      <String HPOS="784" VPOS="944" WIDTH="122" HEIGHT="38" CONTENT="stands"/>
      <SP/>
      <String HPOS="928" VPOS="944" WIDTH="56" HEIGHT="37" CONTENT="for"/>
      <SP/>
      <String HPOS="1005" VPOS="944" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="1088" VPOS="949" WIDTH="87" HEIGHT="32" CONTENT="river"/>
      <SP/>
      <String HPOS="1195" VPOS="944" WIDTH="123" HEIGHT="37" CONTENT="before"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1015" WIDTH="1137" HEIGHT="51">
      <String HPOS="181" VPOS="1020" WIDTH="146" HEIGHT="32" CONTENT="sunrise."/>
      <SP/>
      <String HPOS="343" VPOS="1015" WIDTH="128" HEIGHT="37" CONTENT="Above"/>
      <SP/>
      <String HPOS="486" VPOS="1020" WIDTH="27" HEIGHT="32" CONTENT="it"/>
      <SP/>
      <String HPOS="527" VPOS="1015" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="603" VPOS="1015" WIDTH="144" HEIGHT="37" CONTENT="clarinet"/>
      <SP/>
      <String HPOS="761" VPOS="1015" WIDTH="82" HEIGHT="37" CONTENT="feels"/>
      <SP/>
      <String HPOS="858" VPOS="1020" WIDTH="43" HEIGHT="32" CONTENT="its"/>
      <SP/>
      <String HPOS="915" VPOS="1030" WIDTH="77" HEIGHT="36" CONTENT="way"/>
      <SP/>
      <String HPOS="1006" VPOS="1015" WIDTH="154" HEIGHT="37" CONTENT="towards"/>
      <SP/>
      <String HPOS="1176" VPOS="1030" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="1208" VPOS="1015" WIDTH="110" HEIGHT="37" CONTENT="melo-"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1086" WIDTH="670" HEIGHT="51">
      <String HPOS="181" VPOS="1086" WIDTH="53" HEIGHT="51" CONTENT="dy,"/>
      <SP/>
      <String HPOS="249" VPOS="1086" WIDTH="73" HEIGHT="37" CONTENT="and"/>
      <SP/>
      <String HPOS="334" VPOS="1098" WIDTH="99" HEIGHT="39" CONTENT="stops"/>
      <SP/>
      <String HPOS="447" VPOS="1086" WIDTH="101" HEIGHT="37" CONTENT="short"/>
      <SP/>
      <String HPOS="561" VPOS="1086" WIDTH="45" HEIGHT="37" CONTENT="of"/>
      <SP/>
      <String HPOS="613" VPOS="1086" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="687" VPOS="1086" WIDTH="164" HEIGHT="51" CONTENT="keynote:"/>
     </TextLine>
     <TextLine HPOS="599" VPOS="1335" WIDTH="304" HEIGHT="31">
      <String HPOS="599" VPOS="1336" WIDTH="46" HEIGHT="24" CONTENT="No."/>
      <SP/>
      <String HPOS="658" VPOS="1345" WIDTH="20" HEIGHT="21" CONTENT="4."/>
      <SP/>
      <String HPOS="694" VPOS="1335" WIDTH="49" HEIGHT="25" CONTENT="The"/>
      <SP/>
      <String HPOS="752" VPOS="1338" WIDTH="63" HEIGHT="22" CONTENT="river"/>
      <SP/>
      <String HPOS="824" VPOS="1335" WIDTH="79" HEIGHT="25" CONTENT="theme"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1421" WIDTH="1136" HEIGHT="60">
      <String HPOS="181" VPOS="1425" WIDTH="117" HEIGHT="37" CONTENT="Three"/>
      <SP/>
      <String HPOS="315" VPOS="1430" WIDTH="103" HEIGHT="32" CONTENT="times"/>
      <SP/>
      <String HPOS="435" VPOS="1425" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="512" VPOS="1430" WIDTH="171" HEIGHT="46" CONTENT="question"/>
      <SP/>
      <String HPOS="700" VPOS="1430" WIDTH="26" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="742" VPOS="1437" WIDTH="79" HEIGHT="39" CONTENT="put,"/>
      <SP/>
      <String HPOS="839" VPOS="1425" WIDTH="85" HEIGHT="37" CONTENT="each"/>
      <SP/>
      <String HPOS="941" VPOS="1430" WIDTH="86" HEIGHT="32" CONTENT="time"/>
      <SP/>
      <String HPOS="1032" VPOS="1421" WIDTH="15" HEIGHT="60" CONTENT="a"/>
      <SP/>
      <String HPOS="1078" VPOS="1425" WIDTH="88" HEIGHT="37" CONTENT="little"/>
      <SP/>
      <String HPOS="1183" VPOS="1425" WIDTH="134" HEIGHT="52" CONTENT="higher,"/>
     </TextLine>
     <TextLine HPOS="180" VPOS="1496" WIDTH="1137" HEIGHT="51">
      <String HPOS="180" VPOS="1496" WIDTH="106" HEIGHT="38" CONTENT="while"/>
      <SP/>
      <String HPOS="306" VPOS="1496" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="386" VPOS="1496" WIDTH="113" HEIGHT="37" CONTENT="banks"/>
      <SP/>
      <String HPOS="520" VPOS="1496" WIDTH="72" HEIGHT="37" CONTENT="and"/>
      <SP/>
      <String HPOS="611" VPOS="1496" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="690" VPOS="1496" WIDTH="148" HEIGHT="38" CONTENT="willows"/>
      <SP/>
      <String HPOS="858" VPOS="1511" WIDTH="103" HEIGHT="22" CONTENT="come"/>
      <SP/>
      <String HPOS="981" VPOS="1496" WIDTH="123" HEIGHT="51" CONTENT="slowly"/>
      <SP/>
      <String HPOS="1123" VPOS="1500" WIDTH="79" HEIGHT="33" CONTENT="into"/>
      <SP/>
      <String HPOS="1222" VPOS="1501" WIDTH="95" HEIGHT="33" CONTENT="view."/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1567" WIDTH="1137" HEIGHT="52">
      <String HPOS="181" VPOS="1567" WIDTH="79" HEIGHT="37" CONTENT="The"/>
      <SP/>
      <String HPOS="278" VPOS="1567" WIDTH="140" HEIGHT="52" CONTENT="piccolo"/>
      <SP/>
      <String HPOS="437" VPOS="1572" WIDTH="26" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="482" VPOS="1567" WIDTH="103" HEIGHT="37" CONTENT="silent"/>
      <SP/>
      <String HPOS="603" VPOS="1567" WIDTH="93" HEIGHT="38" CONTENT="until"/>
      <SP/>
      <String HPOS="715" VPOS="1567" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="793" VPOS="1567" WIDTH="64" HEIGHT="37" CONTENT="last"/>
      <SP/>
      <String HPOS="874" VPOS="1582" WIDTH="99" HEIGHT="37" CONTENT="page,"/>
      <SP/>
      <String HPOS="992" VPOS="1567" WIDTH="118" HEIGHT="38" CONTENT="where"/>
      <SP/>
      <String HPOS="1128" VPOS="1571" WIDTH="27" HEIGHT="33" CONTENT="it"/>
      <SP/>
      <String HPOS="1172" VPOS="1567" WIDTH="61" HEIGHT="37" CONTENT="has"/>
      <SP/>
      <String HPOS="1252" VPOS="1567" WIDTH="66" HEIGHT="37" CONTENT="five"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1638" WIDTH="1139" HEIGHT="52">
      <String HPOS="181" VPOS="1650" WIDTH="104" HEIGHT="25" CONTENT="notes"/>
      <SP/>
      <String HPOS="306" VPOS="1638" WIDTH="96" HEIGHT="51" CONTENT="only;"/>
      <SP/>
      <String HPOS="425" VPOS="1638" WIDTH="83" HEIGHT="51" CONTENT="they"/>
      <SP/>
      <String HPOS="528" VPOS="1652" WIDTH="55" HEIGHT="23" CONTENT="are"/>
      <SP/>
      <String HPOS="605" VPOS="1638" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="686" VPOS="1638" WIDTH="76" HEIGHT="37" CONTENT="first"/>
      <SP/>
      <String HPOS="782" VPOS="1638" WIDTH="160" HEIGHT="52" CONTENT="sunlight"/>
      <SP/>
      <String HPOS="963" VPOS="1652" WIDTH="50" HEIGHT="23" CONTENT="on"/>
      <SP/>
      <String HPOS="1034" VPOS="1638" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="1116" VPOS="1638" WIDTH="108" HEIGHT="44" CONTENT="reeds,"/>
      <SP/>
      <String HPOS="1247" VPOS="1638" WIDTH="73" HEIGHT="37" CONTENT="and"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1709" WIDTH="459" HEIGHT="51">
      <String HPOS="181" VPOS="1709" WIDTH="84" HEIGHT="51" CONTENT="they"/>
      <SP/>
      <String HPOS="277" VPOS="1709" WIDTH="132" HEIGHT="51" CONTENT="supply"/>
      <SP/>
      <String HPOS="421" VPOS="1709" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="495" VPOS="1723" WIDTH="145" HEIGHT="24" CONTENT="answer."/>
     </TextLine>
    </TextBlock>
   </PrintSpace>
  </Page>
 </Layout>
</alto>
