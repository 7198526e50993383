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
     <TextLine HPOS="566" VPOS="367" WIDTH="367" HEIGHT="63">
      <String HPOS="566" VPOS="367" WIDTH="179" HEIGHT="63" CONTENT="Little"/>
      <SP/>
      <String HPOS="769" VPOS="370" WIDTH="164" HEIGHT="60" CONTENT="Suite"/>
     </TextLine>
     <TextLine HPOS="375" VPOS="511" WIDTH="943" HEIGHT="52">
      <String HPOS="375" VPOS="520" WIDTH="56" HEIGHT="28" CONTENT="THE"/>
      <SP/>
      <String HPOS="459" VPOS="511" WIDTH="140" HEIGHT="51" CONTENT="piccolo"/>
      <SP/>
      <String HPOS="626" VPOS="511" WIDTH="73" HEIGHT="37" CONTENT="and"/>
      <SP/>
      <String HPOS="725" VPOS="511" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="812" VPOS="511" WIDTH="157" HEIGHT="37" CONTENT="bassoon"/>
      <SP/>
      <String HPOS="996" VPOS="511" WIDTH="65" HEIGHT="37" CONTENT="live"/>
      <SP/>
      <String HPOS="1089" VPOS="523" WIDTH="34" HEIGHT="25" CONTENT="at"/>
      <SP/>
      <String HPOS="1150" VPOS="515" WIDTH="168" HEIGHT="48" CONTENT="opposite"/>
     </TextLine>
     <TextLine HPOS="374" VPOS="584" WIDTH="944" HEIGHT="44">
      <String HPOS="374" VPOS="584" WIDTH="89" HEIGHT="38" CONTENT="ends"/>
      <SP/>
      <String HPOS="480" VPOS="584" WIDTH="46" HEIGHT="37" CONTENT="of"/>
      <SP/>
      <String HPOS="536" VPOS="584" WIDTH="61" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="614" VPOS="584" WIDTH="189" HEIGHT="44" CONTENT="orchestra,"/>
      <SP/>
      <String HPOS="821" VPOS="584" WIDTH="73" HEIGHT="37" CONTENT="and"/>
      <SP/>
      <String HPOS="910" VPOS="598" WIDTH="55" HEIGHT="23" CONTENT="are"/>
      <SP/>
      <String HPOS="982" VPOS="584" WIDTH="139" HEIGHT="37" CONTENT="seldom"/>
      <SP/>
      <String HPOS="1138" VPOS="584" WIDTH="60" HEIGHT="37" CONTENT="left"/>
      <SP/>
      <String HPOS="1215" VPOS="584" WIDTH="103" HEIGHT="37" CONTENT="alone"/>
     </TextLine>
     <TextLine HPOS="375" VPOS="655" WIDTH="943" HEIGHT="52">
      <String HPOS="375" VPOS="655" WIDTH="173" HEIGHT="52" CONTENT="together."/>
      <SP/>
      <String HPOS="566" VPOS="657" WIDTH="42" HEIGHT="35" CONTENT="In"/>
      <SP/>
      <String HPOS="625" VPOS="655" WIDTH="69" HEIGHT="37" CONTENT="this"/>
      <SP/>
      <String HPOS="711" VPOS="659" WIDTH="91" HEIGHT="33" CONTENT="suite"/>
      <SP/>
      <String HPOS="818" VPOS="655" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="895" VPOS="655" WIDTH="145" HEIGHT="37" CONTENT="clarinet"/>
      <SP/>
      <String HPOS="1055" VPOS="670" WIDTH="83" HEIGHT="37" CONTENT="goes"/>
      <SP/>
      <String HPOS="1154" VPOS="655" WIDTH="164" HEIGHT="38" CONTENT="between"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="726" WIDTH="1136" HEIGHT="52">
      <String HPOS="181" VPOS="726" WIDTH="112" HEIGHT="44" CONTENT="them,"/>
      <SP/>
      <String HPOS="317" VPOS="731" WIDTH="163" HEIGHT="47" CONTENT="agreeing"/>
      <SP/>
      <String HPOS="501" VPOS="726" WIDTH="75" HEIGHT="37" CONTENT="first"/>
      <SP/>
      <String HPOS="597" VPOS="726" WIDTH="90" HEIGHT="38" CONTENT="with"/>
      <SP/>
      <String HPOS="710" VPOS="741" WIDTH="70" HEIGHT="22" CONTENT="one"/>
      <SP/>
      <String HPOS="803" VPOS="726" WIDTH="73" HEIGHT="37" CONTENT="and"/>
      <SP/>
      <String HPOS="898" VPOS="726" WIDTH="87" HEIGHT="37" CONTENT="then"/>
      <SP/>
      <String HPOS="1007" VPOS="726" WIDTH="90" HEIGHT="37" CONTENT="with"/>
      <SP/>
      <String HPOS="1120" VPOS="726" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="1203" VPOS="726" WIDTH="114" HEIGHT="37" CONTENT="other."/>
     </TextLine>
     <TextLine HPOS="181" VPOS="797" WIDTH="1137" HEIGHT="44">
      <String HPOS="181" VPOS="797" WIDTH="117" HEIGHT="37" CONTENT="There"/>
      <SP/>
      <String HPOS="324" VPOS="811" WIDTH="55" HEIGHT="23" CONTENT="are"/>
      <SP/>
      <String HPOS="405" VPOS="797" WIDTH="98" HEIGHT="37" CONTENT="three"/>
      <SP/>
      <String HPOS="529" VPOS="809" WIDTH="237" HEIGHT="32" CONTENT="movements,"/>
      <SP/>
      <String HPOS="793" VPOS="797" WIDTH="73" HEIGHT="37" CONTENT="and"/>
      <SP/>
      <String HPOS="891" VPOS="797" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="976" VPOS="797" WIDTH="119" HEIGHT="38" CONTENT="whole"/>
      <SP/>
      <String HPOS="1121" VPOS="802" WIDTH="26" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="1173" VPOS="811" WIDTH="83" HEIGHT="23" CONTENT="over"/>
      <SP/>
      <String HPOS="1281" VPOS="802" WIDTH="37" HEIGHT="32" CONTENT="in"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="868" WIDTH="393" HEIGHT="38">
      <String HPOS="181" VPOS="868" WIDTH="115" HEIGHT="37" CONTENT="about"/>
      <SP/>
      <String HPOS="308" VPOS="868" WIDTH="84" HEIGHT="38" CONTENT="four"/>
      <SP/>
      <String HPOS="405" VPOS="873" WIDTH="169" HEIGHT="32" CONTENT="minutes."/>
     </TextLine>
     <TextLine HPOS="653" VPOS="988" WIDTH="193" HEIGHT="42">
      <String HPOS="653" VPOS="990" WIDTH="29" HEIGHT="40" CONTENT="I."/>
      <SP/>
      <String HPOS="700" VPOS="988" WIDTH="146" HEIGHT="42" CONTENT="March"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1086" WIDTH="1137" HEIGHT="51">
      <String HPOS="181" VPOS="1086" WIDTH="88" HEIGHT="37" CONTENT="This"/>
      <SP/>
      <String HPOS="287" VPOS="1091" WIDTH="26" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="331" VPOS="1101" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="367" VPOS="1086" WIDTH="121" HEIGHT="37" CONTENT="march"/>
      <SP/>
      <String HPOS="506" VPOS="1086" WIDTH="56" HEIGHT="37" CONTENT="for"/>
      <SP/>
      <String HPOS="579" VPOS="1101" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="613" VPOS="1100" WIDTH="82" HEIGHT="37" CONTENT="very"/>
      <SP/>
      <String HPOS="711" VPOS="1086" WIDTH="100" HEIGHT="37" CONTENT="small"/>
      <SP/>
      <String HPOS="828" VPOS="1091" WIDTH="217" HEIGHT="46" CONTENT="procession."/>
      <SP/>
      <String HPOS="1064" VPOS="1086" WIDTH="80" HEIGHT="37" CONTENT="The"/>
      <SP/>
      <String HPOS="1161" VPOS="1086" WIDTH="157" HEIGHT="37" CONTENT="bassoon"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1157" WIDTH="1139" HEIGHT="51">
      <String HPOS="181" VPOS="1169" WIDTH="67" HEIGHT="25" CONTENT="sets"/>
      <SP/>
      <String HPOS="268" VPOS="1157" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="347" VPOS="1169" WIDTH="88" HEIGHT="39" CONTENT="step,"/>
      <SP/>
      <String HPOS="455" VPOS="1157" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="534" VPOS="1157" WIDTH="145" HEIGHT="37" CONTENT="clarinet"/>
      <SP/>
      <String HPOS="696" VPOS="1157" WIDTH="75" HEIGHT="37" CONTENT="falls"/>
      <SP/>
      <String HPOS="790" VPOS="1161" WIDTH="37" HEIGHT="33" CONTENT="in"/>
      <SP/>
      <String HPOS="846" VPOS="1157" WIDTH="81" HEIGHT="37" CONTENT="half"/>
      <SP/>
      <String HPOS="939" VPOS="1172" WIDTH="19" HEIGHT="22" CONTENT="a"/>
      <SP/>
      <String HPOS="975" VPOS="1171" WIDTH="85" HEIGHT="37" CONTENT="pace"/>
      <SP/>
      <String HPOS="1078" VPOS="1157" WIDTH="149" HEIGHT="44" CONTENT="behind,"/>
      <SP/>
      <String HPOS="1247" VPOS="1157" WIDTH="73" HEIGHT="37" CONTENT="and"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1228" WIDTH="787" HEIGHT="51">
      <String HPOS="181" VPOS="1228" WIDTH="61" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="255" VPOS="1228" WIDTH="140" HEIGHT="51" CONTENT="piccolo"/>
      <SP/>
      <String HPOS="408" VPOS="1228" WIDTH="107" HEIGHT="38" CONTENT="walks"/>
      <SP/>
      <String HPOS="528" VPOS="1233" WIDTH="37" HEIGHT="32" CONTENT="in"/>
      <SP/>
      <String HPOS="579" VPOS="1228" WIDTH="101" HEIGHT="37" CONTENT="front"/>
      <SP/>
      <String HPOS="692" VPOS="1228" WIDTH="89" HEIGHT="38" CONTENT="with"/>
      <SP/>
      <String HPOS="795" VPOS="1228" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="869" VPOS="1240" WIDTH="99" HEIGHT="25" CONTENT="tune:"/>
     </TextLine>
     <TextLine HPOS="578" VPOS="1515" WIDTH="353" HEIGHT="35">
      <String HPOS="578" VPOS="1516" WIDTH="46" HEIGHT="24" CONTENT="No."/>
      <SP/>
      <String HPOS="638" VPOS="1525" WIDTH="14" HEIGHT="15" CONTENT="1."/>
      <SP/>
      <String HPOS="668" VPOS="1515" WIDTH="49" HEIGHT="25" CONTENT="The"/>
      <SP/>
      <String HPOS="722" VPOS="1515" WIDTH="87" HEIGHT="35" CONTENT="piccolo"/>
      <SP/>
      <String HPOS="820" VPOS="1515" WIDTH="64" HEIGHT="25" CONTENT="leads"/>
      <SP/>
      <String HPOS="893" VPOS="1515" WIDTH="38" HEIGHT="35" CONTENT="off"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1605" WIDTH="1137" HEIGHT="51">
      <String HPOS="181" VPOS="1607" WIDTH="42" HEIGHT="35" CONTENT="In"/>
      <SP/>
      <String HPOS="237" VPOS="1605" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="311" VPOS="1605" WIDTH="83" HEIGHT="37" CONTENT="Trio"/>
      <SP/>
      <String HPOS="408" VPOS="1605" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="481" VPOS="1605" WIDTH="65" HEIGHT="51" CONTENT="key"/>
      <SP/>
      <String HPOS="559" VPOS="1605" WIDTH="95" HEIGHT="37" CONTENT="sinks"/>
      <SP/>
      <String HPOS="667" VPOS="1617" WIDTH="39" HEIGHT="25" CONTENT="to"/>
      <SP/>
      <String HPOS="720" VPOS="1607" WIDTH="27" HEIGHT="35" CONTENT="B"/>
      <SP/>
      <String HPOS="760" VPOS="1605" WIDTH="62" HEIGHT="37" CONTENT="flat"/>
      <SP/>
      <String HPOS="835" VPOS="1605" WIDTH="72" HEIGHT="37" CONTENT="and"/>
      <SP/>
      <String HPOS="920" VPOS="1605" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="994" VPOS="1605" WIDTH="144" HEIGHT="37" CONTENT="clarinet"/>
      <SP/>
      <String HPOS="1151" VPOS="1605" WIDTH="61" HEIGHT="37" CONTENT="has"/>
      <SP/>
      <String HPOS="1225" VPOS="1605" WIDTH="93" HEIGHT="37" CONTENT="leave"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1676" WIDTH="1139" HEIGHT="52">
      <String HPOS="181" VPOS="1688" WIDTH="39" HEIGHT="25" CONTENT="to"/>
      <SP/>
      <String HPOS="246" VPOS="1681" WIDTH="87" HEIGHT="47" CONTENT="sing."/>
      <SP/>
      <String HPOS="360" VPOS="1676" WIDTH="79" HEIGHT="37" CONTENT="The"/>
      <SP/>
      <String HPOS="464" VPOS="1676" WIDTH="168" HEIGHT="44" CONTENT="bassoon,"/>
      <SP/>
      <String HPOS="658" VPOS="1676" WIDTH="119" HEIGHT="38" CONTENT="which"/>
      <SP/>
      <String HPOS="802" VPOS="1676" WIDTH="62" HEIGHT="37" CONTENT="has"/>
      <SP/>
      <String HPOS="889" VPOS="1676" WIDTH="151" HEIGHT="37" CONTENT="listened"/>
      <SP/>
      <String HPOS="1064" VPOS="1676" WIDTH="175" HEIGHT="51" CONTENT="patiently"/>
      <SP/>
      <String HPOS="1263" VPOS="1676" WIDTH="57" HEIGHT="37" CONTENT="for"/>
     </TextLine>
     <TextLine HPOS="181" VPOS="1747" WIDTH="1137" HEIGHT="52">
      <String HPOS="181" VPOS="1747" WIDTH="97" HEIGHT="52" CONTENT="eight"/>
      <SP/>
      <String HPOS="294" VPOS="1747" WIDTH="90" HEIGHT="44" CONTENT="bars,"/>
      <SP/>
      <String HPOS="403" VPOS="1747" WIDTH="87" HEIGHT="37" CONTENT="then"/>
      <SP/>
      <String HPOS="508" VPOS="1747" WIDTH="117" HEIGHT="37" CONTENT="shows"/>
      <SP/>
      <String HPOS="643" VPOS="1747" WIDTH="78" HEIGHT="37" CONTENT="that"/>
      <SP/>
      <String HPOS="738" VPOS="1752" WIDTH="27" HEIGHT="32" CONTENT="it"/>
      <SP/>
      <String HPOS="781" VPOS="1747" WIDTH="126" HEIGHT="37" CONTENT="knows"/>
      <SP/>
      <String HPOS="925" VPOS="1747" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="1003" VPOS="1747" WIDTH="146" HEIGHT="51" CONTENT="melody"/>
      <SP/>
      <String HPOS="1165" VPOS="1752" WIDTH="101" HEIGHT="47" CONTENT="quite"/>
      <SP/>
      <String HPOS="1284" VPOS="1762" WIDTH="34" HEIGHT="22" CONTENT="as"/>
     </TextLine>
     <TextLine HPOS="180" VPOS="1818" WIDTH="791" HEIGHT="51">
      <String HPOS="180" VPOS="1818" WIDTH="89" HEIGHT="44" CONTENT="well,"/>
      <SP/>
      <String HPOS="284" VPOS="1818" WIDTH="73" HEIGHT="37" CONTENT="and"/>
      <SP/>
      <String HPOS="369" VPOS="1818" WIDTH="60" HEIGHT="37" CONTENT="the"/>
      <SP/>
      <String HPOS="443" VPOS="1818" WIDTH="121" HEIGHT="37" CONTENT="march"/>
      <SP/>
      <String HPOS="578" VPOS="1823" WIDTH="26" HEIGHT="32" CONTENT="is"/>
      <SP/>
      <String HPOS="618" VPOS="1818" WIDTH="126" HEIGHT="51" CONTENT="played"/>
      <SP/>
      <String HPOS="757" VPOS="1832" WIDTH="90" HEIGHT="23" CONTENT="once"/>
      <SP/>
      <String HPOS="861" VPOS="1832" WIDTH="110" HEIGHT="23" CONTENT="more."/>
     </TextLine>
    </TextBlock>
   </PrintSpace>
  </Page>
 </Layout>
</alto>
