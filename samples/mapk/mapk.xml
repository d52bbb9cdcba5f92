<?xml version="1.0" encoding="UTF-8"?>
<!-- The MAPK cascade with negative feedback, from the equations and constants of Kholodenko (2000), Eur. J. Biochem. 267, 1583-1588.
     Concentrations are in nM, and time is in seconds. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="mapk" name="MAPK cascade">
    <listOfCompartments>
      <compartment id="cell" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="MKKK" name="inactive MAPKKK" initialConcentration="90"
               compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MKKK_P" name="active MAPKKK" initialConcentration="10"
               compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MKK" name="inactive MEK" initialConcentration="280"
               compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MKK_P" name="MEK with one phosphate" initialConcentration="10"
               compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MKK_PP" name="active MEK" initialConcentration="10"
               compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MAPK" name="inactive ERK" initialConcentration="280"
               compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MAPK_P" name="ERK with one phosphate" initialConcentration="10"
               compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MAPK_PP" name="active ERK" initialConcentration="10"
               compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="V1" value="2.5" constant="true"/>
      <parameter id="KI" value="9" constant="true"/>
      <parameter id="n" value="1" constant="true"/>
      <parameter id="K1" value="10" constant="true"/>
      <parameter id="V2" value="0.25" constant="true"/>
      <parameter id="K2" value="8" constant="true"/>
      <parameter id="k3" value="0.025" constant="true"/>
      <parameter id="K3" value="15" constant="true"/>
      <parameter id="k4" value="0.025" constant="true"/>
      <parameter id="K4" value="15" constant="true"/>
      <parameter id="V5" value="0.75" constant="true"/>
      <parameter id="K5" value="15" constant="true"/>
      <parameter id="V6" value="0.75" constant="true"/>
      <parameter id="K6" value="15" constant="true"/>
      <parameter id="k7" value="0.025" constant="true"/>
      <parameter id="K7" value="15" constant="true"/>
      <parameter id="k8" value="0.025" constant="true"/>
      <parameter id="K8" value="15" constant="true"/>
      <parameter id="V9" value="0.5" constant="true"/>
      <parameter id="K9" value="15" constant="true"/>
      <parameter id="V10" value="0.5" constant="true"/>
      <parameter id="K10" value="15" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="v1" reversible="false">
        <listOfReactants><speciesReference species="MKKK" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MKKK_P" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="MAPK_PP"/></listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/>
              <apply><times/><ci>cell</ci><ci>V1</ci><ci>MKKK</ci></apply>
              <apply><times/>
                <apply><plus/><cn>1</cn><apply><power/><apply><divide/><ci>MAPK_PP</ci><ci>KI</ci></apply><ci>n</ci></apply></apply>
                <apply><plus/><ci>K1</ci><ci>MKKK</ci></apply>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="v2" reversible="false">
        <listOfReactants><speciesReference species="MKKK_P" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MKKK" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/>
              <apply><times/><ci>cell</ci><ci>V2</ci><ci>MKKK_P</ci></apply>
              <apply><plus/><ci>K2</ci><ci>MKKK_P</ci></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="v3" reversible="false">
        <listOfReactants><speciesReference species="MKK" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MKK_P" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="MKKK_P"/></listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/>
              <apply><times/><ci>cell</ci><ci>k3</ci><ci>MKKK_P</ci><ci>MKK</ci></apply>
              <apply><plus/><ci>K3</ci><ci>MKK</ci></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="v4" reversible="false">
        <listOfReactants><speciesReference species="MKK_P" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MKK_PP" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="MKKK_P"/></listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/>
              <apply><times/><ci>cell</ci><ci>k4</ci><ci>MKKK_P</ci><ci>MKK_P</ci></apply>
              <apply><plus/><ci>K4</ci><ci>MKK_P</ci></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="v5" reversible="false">
        <listOfReactants><speciesReference species="MKK_PP" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MKK_P" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/>
              <apply><times/><ci>cell</ci><ci>V5</ci><ci>MKK_PP</ci></apply>
              <apply><plus/><ci>K5</ci><ci>MKK_PP</ci></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="v6" reversible="false">
        <listOfReactants><speciesReference species="MKK_P" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MKK" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/>
              <apply><times/><ci>cell</ci><ci>V6</ci><ci>MKK_P</ci></apply>
              <apply><plus/><ci>K6</ci><ci>MKK_P</ci></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="v7" reversible="false">
        <listOfReactants><speciesReference species="MAPK" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MAPK_P" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="MKK_PP"/></listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/>
              <apply><times/><ci>cell</ci><ci>k7</ci><ci>MKK_PP</ci><ci>MAPK</ci></apply>
              <apply><plus/><ci>K7</ci><ci>MAPK</ci></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="v8" reversible="false">
        <listOfReactants><speciesReference species="MAPK_P" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MAPK_PP" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="MKK_PP"/></listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/>
              <apply><times/><ci>cell</ci><ci>k8</ci><ci>MKK_PP</ci><ci>MAPK_P</ci></apply>
              <apply><plus/><ci>K8</ci><ci>MAPK_P</ci></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="v9" reversible="false">
        <listOfReactants><speciesReference species="MAPK_PP" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MAPK_P" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/>
              <apply><times/><ci>cell</ci><ci>V9</ci><ci>MAPK_PP</ci></apply>
              <apply><plus/><ci>K9</ci><ci>MAPK_PP</ci></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="v10" reversible="false">
        <listOfReactants><speciesReference species="MAPK_P" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MAPK" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/>
              <apply><times/><ci>cell</ci><ci>V10</ci><ci>MAPK_P</ci></apply>
              <apply><plus/><ci>K10</ci><ci>MAPK_P</ci></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
