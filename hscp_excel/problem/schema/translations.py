"""Our names in French, Spanish and Arabic. They are model-made, and no speaker has reviewed them.

A name means the same on every sheet that has it. A semicolon parts two names in one language.
"""

# ruff: noqa: E501

LANGUAGES = ("French", "Spanish", "Arabic")

_TABLE = """
Settings | Paramètres; Réglages | Configuración; Parámetros; Ajustes | الإعدادات
Sites | Sites; Lieux | Sitios; Lugares | المواقع
Items | Articles; Produits | Artículos; Productos | المواد; الأصناف
Vehicles | Véhicules | Vehículos | المركبات
Routes | Itinéraires; Trajets | Rutas | المسارات; الطرق
Closures | Fermetures | Cierres | الإغلاقات
Supply | Offre; Approvisionnement | Suministro; Suministros; Oferta | الإمداد; الإمدادات
Stock | Stock | Existencias | المخزون
Demand | Demande; Besoins | Demanda; Necesidades | الطلب; الاحتياجات
Capacities | Capacités | Capacidades | السعات
Periods | Périodes | Periodos | الفترات
Handling | Manutention | Manipulación | المناولة
Scenarios | Scénarios | Escenarios | السيناريوهات
Actuals | Réalisé | Realizado | الفعلي
Hops | Liaisons | Enlaces | الوصلات
Overrides | Consignes | Imposiciones | التوجيهات
Caseload | Nombre de cas | Carga de casos | عدد الحالات
People | Personnes | Personas | الأشخاص
Group | Groupe | Grupo | الفئة
Buffer days | Jours de stock de sécurité | Días de existencias de reserva | أيام المخزون الاحتياطي
Cold | Froid | Frío | مبرد
Cold m3 | Volume froid m3 | Volumen frío m3 | الحجم المبرد م3
Lot | Lot; Numéro de lot | Lote; Número de lote | الدفعة; رقم الدفعة
Use by | Date de péremption; Péremption; Date d'expiration | Fecha de caducidad; Caducidad; Fecha de vencimiento; Vencimiento | تاريخ انتهاء الصلاحية
Donor | Bailleur; Donateur | Donante | الجهة المانحة; المانح
Only for | Réservé à | Solo para | مخصص لـ
Shelf life days | Jours de conservation | Días de vida útil | أيام الصلاحية
Lead time days | Délai de livraison jours; Délai de livraison | Plazo de entrega días; Plazo de entrega | مهلة التوريد بالأيام
Minimum order | Commande minimale | Pedido mínimo | الحد الأدنى للطلبية
Contract total | Total du contrat | Total del contrato | إجمالي العقد
Grants | Subventions | Subvenciones | المنح
Grant | Subvention | Subvención | المنحة
Amount | Montant | Importe; Monto | المبلغ
Until | Jusqu'au | Fecha de fin | تاريخ الانتهاء
Pays for | Finance | Financia | تغطي
Order | Commande | Pedido | الطلبية
Kit | Kit | Kit | الطقم
Replaces | Remplace | Sustituye a | يحل محل
Replaces units | Unités remplacées | Unidades sustituidas | الوحدات المستبدلة
Energy kcal | Énergie kcal | Energía kcal | الطاقة سعرة
Protein g | Protéines g | Proteínas g | البروتين غ
Fat g | Lipides g | Grasas g | الدهون غ
Offered routes | Itinéraires proposés | Rutas propuestas | المسارات المقترحة
Meanings | Significations | Significados | المعاني
Text | Texte | Texto | النص
Means | Signifie | Significa | يعني
Setting | Paramètre | Parámetro; Ajuste | الإعداد
Value | Valeur | Valor | القيمة
Operation | Opération | Operación | العملية
Start date | Date de début | Fecha de inicio | تاريخ البدء; تاريخ البداية
Period length days | Durée de la période jours; Jours par période | Duración del periodo días; Días por periodo | طول الفترة بالأيام
Currency | Devise; Monnaie | Moneda | العملة
Household size | Taille du ménage | Tamaño del hogar | حجم الأسرة
Language | Langue | Idioma | اللغة
Accept route estimates | Accepter les itinéraires estimés | Aceptar las rutas estimadas | قبول تقديرات المسارات
Objective | Objectif | Objetivo | الهدف
Budget | Budget | Presupuesto | الميزانية
Fairness | Partage équitable | Reparto justo | العدالة
Stock ahead days | Jours de stock d'avance | Días de existencias anticipadas | أيام التخزين المسبق
Equity tolerance | Tolérance d'équité | Tolerancia de equidad | هامش الإنصاف
Minimum service | Service minimum | Servicio mínimo | الحد الأدنى للخدمة
Demand level | Niveau de demande | Nivel de demanda | مستوى الطلب
Demand uncertainty | Incertitude de la demande | Incertidumbre de la demanda | عدم اليقين في الطلب
Re-plan from | Replanifier à partir de | Replanificar desde | إعادة التخطيط من
Steadiness | Stabilité | Estabilidad | الاستقرار
Logistics weight | Pondération logistique | Ponderación logística | وزن اللوجستيات
Fleet weight | Pondération de la flotte | Ponderación de la flota | وزن الأسطول
Deprivation weight | Pondération de la privation | Ponderación de la privación | وزن الحرمان
Rules | Règles | Reglas | القواعد
Deprivation clock | Horloge de privation | Reloj de privación | ساعة الحرمان
Time limit | Limite de temps | Límite de tiempo | المهلة الزمنية
Gap | Écart | Brecha | الفجوة
Backend | Programme | Programa | البرنامج
Format | Format | Formato | التنسيق
Site | Site; Lieu | Sitio; Lugar | الموقع
Type | Type | Tipo | النوع
Partner | Partenaire | Socio | الشريك
P-code | Code P | Código P | رمز الموقع
Latitude | Latitude | Latitud | خط العرض
Longitude | Longitude | Longitud | خط الطول
Population | Population | Población | السكان; عدد السكان
Priority | Priorité | Prioridad | الأولوية
Delivery cost | Coût de livraison | Costo de entrega | تكلفة التسليم
Item | Article; Produit | Artículo; Producto | المادة; الصنف
Unit | Unité | Unidad | الوحدة
Weight kg | Poids kg; Poids | Peso kg; Peso | الوزن كغ; الوزن
Volume m3 | Volume m3 | Volumen m3; Volumen | الحجم م3; الحجم
Pack size | Taille du colis; Unités par colis | Tamaño del paquete; Unidades por paquete | حجم العبوة
Holding cost | Coût de stockage | Costo de almacenamiento | تكلفة التخزين
Deprivation rate | Taux de privation | Tasa de privación | معدل الحرمان
Shortfall cost | Coût de pénurie | Costo de faltante | تكلفة النقص
Carry over | Report | Arrastre | الترحيل
Need per person | Besoin par personne | Necesidad por persona | حاجة الفرد; الاحتياج لكل شخص
Needed | Fréquence | Frecuencia | التكرار
Ration | Ration | Ración | الحصة
Importance | Importance | Importancia | الأهمية
Vehicle | Véhicule | Vehículo | المركبة
Fixed cost | Coût fixe | Costo fijo | التكلفة الثابتة
Payload kg | Charge utile kg; Charge utile | Carga útil kg; Carga útil | الحمولة كغ; الحمولة
Minimum load | Chargement minimum | Carga mínima | الحد الأدنى للحمولة
Trips per period | Voyages par période | Viajes por periodo | الرحلات لكل فترة
Number | Nombre | Número | العدد
Hours per day | Heures par jour | Horas por día | ساعات العمل اليومية
Speed km/h | Vitesse km/h; Vitesse | Velocidad km/h; Velocidad | السرعة
Cost per km | Coût par km | Costo por km | التكلفة لكل كم
Travels by | Voie | Vía | طريقة التنقل
Base | Base | Base | القاعدة
Days per week | Jours par semaine | Días por semana | أيام العمل الأسبوعية
Stops | Arrêts | Paradas | التوقفات
Longest round hours | Heures de tournée maximum | Horas máximas de recorrido | أقصى ساعات الجولة
Off road | Tout-terrain | Todoterreno | طرق وعرة
Vehicles out | Véhicules hors service | Vehículos fuera de servicio | المركبات المعطلة
Zone | Secteur | Sector | القطاع
Access | Accès | Acceso | سبل الوصول
Cost | Coût | Costo | التكلفة
Hours | Heures | Horas | الساعات
At least | Au moins | Al menos | على الأقل
At most | Au plus | Como máximo | على الأكثر
Other end | Autre extrémité | Otro extremo | الطرف الآخر
From | De; Origine | Desde; Origen | من
To | Vers; À | Hasta; Destino | إلى
Cost per unit | Coût par unité | Costo por unidad | التكلفة لكل وحدة
Cost per tonne | Coût par tonne | Costo por tonelada | التكلفة لكل طن
Cost per trip | Coût par voyage; Coût par trajet | Costo por viaje | التكلفة لكل رحلة; تكلفة الرحلة
Transit periods | Périodes de transit | Periodos de tránsito; Tránsito | فترات العبور
Round trip hours | Heures aller-retour | Horas de ida y vuelta | ساعات الذهاب والإياب
Max kg | Poids maximum kg | Peso máximo kg | الوزن الأقصى كغ
Closed from | Fermé à partir de | Cerrado desde | مغلق من
Closed until | Fermé jusqu'à | Cerrado hasta | مغلق حتى
Period | Période | Periodo | الفترة
Quantity | Quantité; Qté | Cantidad | الكمية
Unit cost | Coût unitaire; Prix unitaire | Costo unitario; Precio unitario | تكلفة الوحدة; سعر الوحدة
Arrives | Arrivée; Date d'arrivée | Llegada; Fecha de llegada | الوصول; تاريخ الوصول
Area | Zone | Zona | المنطقة
Low | Bas | Bajo | الأدنى
High | Haut | Alto | الأعلى
Measure | Mesure | Medida | المقياس
Storage | Stockage | Almacenamiento | التخزين
Throughput | Débit | Capacidad de despacho | طاقة الإرسال
Scenario | Scénario | Escenario | السيناريو
Sheet | Feuille | Hoja | الورقة
Which rows | Quelles lignes | Qué filas | الصفوف
Column | Colonne | Columna | العمود
Set to | Nouvelle valeur | Nuevo valor | القيمة الجديدة
Multiply by | Multiplier par | Multiplicar por | الضرب في
Dispatched | Expédié | Despachado | المرسل
Received | Reçu | Recibido | المستلم
Arrival period | Période d'arrivée | Periodo de llegada | فترة الوصول
Counted | Compté | Contado | المجرود
Trips made | Voyages effectués | Viajes realizados | الرحلات المنفذة
Transport cost | Coût du transport | Costo del transporte | تكلفة النقل
Waybill | Lettre de voiture | Carta de porte | بوليصة الشحن
Government | Gouvernement | Gobierno | حكومة
NGO | ONG | ONG | منظمة غير حكومية
Distribution centre | Centre de distribution; Entrepôt | Centro de distribución; Almacén | مركز توزيع; مستودع
Affected area | Zone affectée; Zone touchée | Zona afectada; Área afectada | منطقة متضررة
road | route | carretera | بر
air | air | aire | جو
water | eau | agua | ماء
field | terrain | terreno; campo | ميداني
published | publié | publicado | منشور
weighted | pondéré | ponderado | مرجح
needs first | besoins d'abord | necesidades primero | الاحتياجات أولا
calendar | calendrier | calendario | التقويم
since delivery | depuis la livraison | desde la entrega | منذ التسليم
waiting time | temps d'attente | tiempo de espera | وقت الانتظار
each period | chaque période; par période | cada periodo; por periodo | كل فترة
each day | chaque jour; par jour | cada día; por día | كل يوم; يوميا
once | une fois | una vez | مرة واحدة
units | unités | unidades | وحدات
kg | kg | kg | كغ
m3 | m3 | m3 | م3
month | mois | mes | شهر
"""
TRANSLATIONS = {name: rest for name, *rest in (line.split(" | ") for line in _TABLE.strip().splitlines())}


def translated(name: str) -> tuple[str, ...]:
    """With the forms that differ only by Spain's word for cost, or by the Arabic article."""
    names = [word for language in TRANSLATIONS.get(name, ()) for word in language.split("; ")]
    return tuple(dict.fromkeys([*names, *(n.replace("Costo", "Coste").removeprefix("ال") for n in names)]))
