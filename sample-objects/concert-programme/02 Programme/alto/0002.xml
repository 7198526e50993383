<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
 <Description>
  <MeasurementUnit>pixel</MeasurementUnit>
 </Description>
 <Layout>
  <Page ID="page" PHYSICAL_IMG_NR="1" WIDTH="1500" HEIGHT="2200">
   <PrintSpace HPOS="0" VPOS="0" WIDTH="1500" HEIGHT="2200">
    <TextBlock HPOS="0" VPOS="0" WIDTH="1500" HEIGHT="2200" ID="text">
     <TextLine HPOS="358" VPOS="396" WIDTH="777" HEIGHT="31">
      <String HPOS="358" VPOS="396" WIDTH="97" HEIGHT="30" CONTENT="THE"/>
      <SP/>
      <String HPOS="479" VPOS="396" WIDTH="163" HEIGHT="31" CONTENT="RECTO"/>
      <SP/>
      <String HPOS="668" VPOS="397" WIDTH="190" HEIGHT="29" CONTENT="SAMPLE"/>
      <SP/>
      <String HPOS="882" VPOS="397" WIDTH="253" HEIGHT="29" CONTENT="ENSEMBLE"/>
     </TextLine>
     <TextLine HPOS="394" VPOS="485" WIDTH="717" HEIGHT="49">
      <String HPOS="394" VPOS="496" WIDTH="136" HEIGHT="37" CONTENT="requests"/>
      <SP/>
      <String HPOS="543" VPOS="485" WIDTH="54" HEIGHT="35" CONTENT="the"/>
      <SP/>
      <String HPOS="604" VPOS="485" WIDTH="148" HEIGHT="48" CONTENT="pleasure"/>
      <SP/>
      <String HPOS="766" VPOS="485" WIDTH="38" HEIGHT="49" CONTENT="of"/>
      <SP/>
      <String HPOS="805" VPOS="499" WIDTH="88" HEIGHT="34" CONTENT="your"/>
      <SP/>
      <String HPOS="905" VPOS="495" WIDTH="155" HEIGHT="38" CONTENT="company"/>
      <SP/>
      <String HPOS="1073" VPOS="496" WIDTH="38" HEIGHT="24" CONTENT="at"/>
     </TextLine>
     <TextLine HPOS="464" VPOS="629" WIDTH="582" HEIGHT="104">
      <String HPOS="464" VPOS="632" WIDTH="124" HEIGHT="71" CONTENT="An"/>
      <SP/>
      <String HPOS="615" VPOS="634" WIDTH="315" HEIGHT="99" CONTENT="Evening"/>
      <SP/>
      <String HPOS="955" VPOS="629" WIDTH="91" HEIGHT="75" CONTENT="of"/>
     </TextLine>
     <TextLine HPOS="419" VPOS="749" WIDTH="660" HEIGHT="75">
      <String HPOS="419" VPOS="754" WIDTH="243" HEIGHT="70" CONTENT="Music"/>
      <SP/>
      <String HPOS="686" VPOS="749" WIDTH="114" HEIGHT="75" CONTENT="for"/>
      <SP/>
      <String HPOS="821" VPOS="749" WIDTH="258" HEIGHT="75" CONTENT="Winds"/>
     </TextLine>
     <TextLine HPOS="632" VPOS="1057" WIDTH="237" HEIGHT="49">
      <String HPOS="632" VPOS="1067" WIDTH="31" HEIGHT="25" CONTENT="to"/>
      <SP/>
      <String HPOS="680" VPOS="1057" WIDTH="34" HEIGHT="35" CONTENT="be"/>
      <SP/>
      <String HPOS="721" VPOS="1062" WIDTH="98" HEIGHT="44" CONTENT="given"/>
      <SP/>
      <String HPOS="834" VPOS="1062" WIDTH="35" HEIGHT="30" CONTENT="in"/>
     </TextLine>
     <TextLine HPOS="495" VPOS="1146" WIDTH="502" HEIGHT="31">
      <String HPOS="495" VPOS="1146" WIDTH="97" HEIGHT="30" CONTENT="THE"/>
      <SP/>
      <String HPOS="617" VPOS="1147" WIDTH="209" HEIGHT="30" CONTENT="GARDEN"/>
      <SP/>
      <String HPOS="850" VPOS="1147" WIDTH="147" HEIGHT="30" CONTENT="ROOM"/>
     </TextLine>
     <TextLine HPOS="427" VPOS="1227" WIDTH="647" HEIGHT="49">
      <String HPOS="427" VPOS="1242" WIDTH="42" HEIGHT="20" CONTENT="on"/>
      <SP/>
      <String HPOS="480" VPOS="1227" WIDTH="235" HEIGHT="36" CONTENT="Midsummer"/>
      <SP/>
      <String HPOS="725" VPOS="1230" WIDTH="74" HEIGHT="38" CONTENT="Eve,"/>
      <SP/>
      <String HPOS="815" VPOS="1237" WIDTH="38" HEIGHT="25" CONTENT="at"/>
      <SP/>
      <String HPOS="864" VPOS="1228" WIDTH="87" HEIGHT="48" CONTENT="eight"/>
      <SP/>
      <String HPOS="962" VPOS="1227" WIDTH="112" HEIGHT="36" CONTENT="o’clock"/>
     </TextLine>
     <TextLine HPOS="504" VPOS="1400" WIDTH="484" HEIGHT="29">
      <String HPOS="504" VPOS="1400" WIDTH="97" HEIGHT="29" CONTENT="THE"/>
      <SP/>
      <String HPOS="625" VPOS="1400" WIDTH="363" HEIGHT="29" CONTENT="INSTRUMENTS"/>
     </TextLine>
     <TextLine HPOS="684" VPOS="1483" WIDTH="131" HEIGHT="34">
      <String HPOS="684" VPOS="1483" WIDTH="131" HEIGHT="34" CONTENT="Piccolo"/>
     </TextLine>
     <TextLine HPOS="602" VPOS="1545" WIDTH="298" HEIGHT="35">
      <String HPOS="602" VPOS="1546" WIDTH="146" HEIGHT="34" CONTENT="Clarinet"/>
      <SP/>
      <String HPOS="759" VPOS="1550" WIDTH="34" HEIGHT="30" CONTENT="in"/>
      <SP/>
      <String HPOS="805" VPOS="1548" WIDTH="25" HEIGHT="32" CONTENT="B"/>
      <SP/>
      <String HPOS="843" VPOS="1545" WIDTH="57" HEIGHT="35" CONTENT="flat"/>
     </TextLine>
     <TextLine HPOS="676" VPOS="1611" WIDTH="148" HEIGHT="32">
      <String HPOS="676" VPOS="1611" WIDTH="148" HEIGHT="32" CONTENT="Bassoon"/>
     </TextLine>
     <TextLine HPOS="517" VPOS="1751" WIDTH="467" HEIGHT="38">
      <String HPOS="517" VPOS="1751" WIDTH="53" HEIGHT="27" CONTENT="The"/>
      <SP/>
      <String HPOS="580" VPOS="1751" WIDTH="73" HEIGHT="27" CONTENT="doors"/>
      <SP/>
      <String HPOS="663" VPOS="1758" WIDTH="63" HEIGHT="30" CONTENT="open"/>
      <SP/>
      <String HPOS="736" VPOS="1758" WIDTH="30" HEIGHT="20" CONTENT="at"/>
      <SP/>
      <String HPOS="775" VPOS="1751" WIDTH="62" HEIGHT="38" CONTENT="half"/>
      <SP/>
      <String HPOS="837" VPOS="1758" WIDTH="61" HEIGHT="30" CONTENT="past"/>
      <SP/>
      <String HPOS="904" VPOS="1762" WIDTH="80" HEIGHT="21" CONTENT="seven,"/>
     </TextLine>
     <TextLine HPOS="455" VPOS="1801" WIDTH="587" HEIGHT="39">
      <String HPOS="455" VPOS="1802" WIDTH="58" HEIGHT="27" CONTENT="and"/>
      <SP/>
      <String HPOS="523" VPOS="1802" WIDTH="52" HEIGHT="27" CONTENT="will"/>
      <SP/>
      <String HPOS="585" VPOS="1802" WIDTH="29" HEIGHT="27" CONTENT="be"/>
      <SP/>
      <String HPOS="624" VPOS="1801" WIDTH="81" HEIGHT="28" CONTENT="closed"/>
      <SP/>
      <String HPOS="714" VPOS="1802" WIDTH="98" HEIGHT="38" CONTENT="during"/>
      <SP/>
      <String HPOS="820" VPOS="1802" WIDTH="62" HEIGHT="27" CONTENT="each"/>
      <SP/>
      <String HPOS="893" VPOS="1810" WIDTH="149" HEIGHT="19" CONTENT="movement."/>
     </TextLine>
     <TextLine HPOS="210" VPOS="1957" WIDTH="1080" HEIGHT="48">
      <String HPOS="210" VPOS="1957" WIDTH="198" HEIGHT="48" CONTENT="DIDI"/>
      <SP/>
      <String HPOS="434" VPOS="1957" WIDTH="130" HEIGHT="48" CONTENT="IID"/>
      <SP/>
      <String HPOS="590" VPOS="1957" WIDTH="78" HEIGHT="48" CONTENT="II"/>
      <SP/>
      <String HPOS="698" VPOS="1957" WIDTH="124" HEIGHT="48" CONTENT="IOC"/>
      <SP/>
      <String HPOS="842" VPOS="1957" WIDTH="132" HEIGHT="48" CONTENT="CCC"/>
      <SP/>
      <String HPOS="992" VPOS="1957" WIDTH="90" HEIGHT="48" CONTENT="CC"/>
      <SP/>
      <String HPOS="1100" VPOS="1957" WIDTH="190" HEIGHT="48" CONTENT="CCCC"/>
     </TextLine>
    </TextBlock>
   </PrintSpace>
  </Page>
 </Layout>
</alto>
